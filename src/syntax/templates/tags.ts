// Finds the tags of Handlebars, Jinja, Django, Go, ERB, EJS and PHP templates and says what each
// does to the text around it. The expressions inside a tag are never interpreted.
import type { Span } from '../../model/problem.ts';

type Role =
  /** Prints something unknown. */
  | 'output'
  /** Starts text that may be left out: a condition, or a loop that may not run. */
  | 'if'
  /** Starts text that is always printed, such as `{{define}}` or `{% block %}`. */
  | 'block'
  | 'else-if'
  | 'else'
  | 'end'
  /** Prints nothing. */
  | 'statement'
  | 'comment';

export interface Tag extends Span {
  role: Role;
  source: string;
  /** The text between the delimiters, with its white space folded. */
  body: string;
}

const OPENERS = /\{\{!--|\{\{\{(?![{%])|\{\{(?!%)|\{%-?\s*comment\b|\{%|\{#|<%|<\?(?:php|=)|\$\{/g;
const CLOSERS: Record<string, RegExp> = {
  '{{!--': /--~?\}\}/g,
  '{{{': /\}\}\}/g,
  '{{': /\}\}/g,
  '{%': /%\}/g,
  '{#': /#\}/g,
  '<%': /%>/g,
  '<?php': /\?>/g,
  '<?=': /\?>/g,
  '${': /\}/g,
};
const END_OF_COMMENT_BLOCK = /\{%-?\s*endcomment\s*-?%\}/g;
/** `"a": "{#", "scopes": [...], "b": "#}"` is three entries to an engine without that tag, so it must hide nothing. */
const LEAVES_ITS_STRING = /^[^"\n]*"[\s\]}]*,\s*["']?[\w\\]+["']?\s*:/;

export function findTags(source: string): Tag[] {
  const tags: Tag[] = [];
  // Each closer is searched for once per stretch of text, however many openers stand in it.
  const nextClose = new Map<RegExp, RegExpExecArray | null>();
  const closedBlocks = new Set(Array.from(source.matchAll(/\{%[-+]?\s*end(\w+)/g), (match) => match[1] ?? ''));
  const openers = new RegExp(OPENERS);
  for (let open = openers.exec(source); open; open = openers.exec(source)) {
    const closer = CLOSERS[open[0]] ?? END_OF_COMMENT_BLOCK;
    closer.lastIndex = openers.lastIndex;
    const known = nextClose.get(closer);
    const close = known === null || (known && known.index >= openers.lastIndex) ? known : closer.exec(source);
    nextClose.set(closer, close);
    if (!close) continue;
    const inside = source.slice(openers.lastIndex, close.index);
    if (LEAVES_ITS_STRING.test(inside.slice(0, 300))) continue;
    const body = inside
      .replace(/^[-~+]|[-~+]$/g, '')
      .replace(/\s+/g, ' ')
      .trim();
    const [from, to] = [open.index, close.index + close[0].length];
    tags.push({ role: roleOf(open[0], inside, body, closedBlocks), from, to, source: source.slice(from, to), body });
    openers.lastIndex = to;
  }
  return tags;
}

function roleOf(opener: string, inside: string, body: string, closedBlocks: Set<string>): Role {
  switch (opener) {
    case '${':
    case '{{{':
    case '<?=':
      return 'output';
    case '{{':
      return mustacheRole(body);
    case '{%':
      return jinjaRole(body, closedBlocks);
    case '<%':
    case '<?php':
      return scriptRole(body, inside.startsWith('-'));
    default:
      return 'comment';
  }
}

/** Handlebars, Mustache and Go, and the output tag of Jinja. */
function mustacheRole(body: string): Role {
  if (/^(!|\/\*)/.test(body)) return 'comment';
  if (/^(else|\^)$/.test(body)) return 'else';
  if (/^else /.test(body)) return 'else-if';
  if (/^(\/|end$)/.test(body)) return 'end';
  if (/^(define|block) "/.test(body)) return 'block';
  if (/^([#^]|(if|range|with)[ (])/.test(body)) return 'if';
  return /^\$\w+ ?:?=/.test(body) ? 'statement' : 'output';
}

function jinjaRole(body: string, closedBlocks: Set<string>): Role {
  const word = /^\w*/.exec(body)?.[0] ?? '';
  if (/^(if\w*|for|unless)$/.test(word)) return 'if';
  if (/^(elif|elsif|elseif)$/.test(word)) return 'else-if';
  if (word === 'else' || word === 'empty') return 'else';
  if (word.startsWith('end')) return 'end';
  if (/^(load|import|from|extends|do)$/.test(word) || /^(set|assign) [^=]+=/.test(body)) return 'statement';
  if (closedBlocks.has(word)) return /^(set|macro|capture)$/.test(word) ? 'if' : 'block';
  return / as \w+$/.test(body) ? 'statement' : 'output';
}

/** ERB, EJS and PHP, whose tags hold the host language. `<%-` prints in EJS and only trims in ERB. */
function scriptRole(body: string, mayPrint: boolean): Role {
  if (body.startsWith('#')) return 'comment';
  if (/^(=|echo\b|print\b)/.test(body)) return 'output';
  if (/^(\} ?)?(else ?if|elsif|when)\b/.test(body)) return 'else-if';
  if (/^(\} ?)?else\b/.test(body)) return 'else';
  if (/^(end(if|foreach|for|while)?\b|\})/.test(body)) return 'end';
  if (/^(if|unless|for|foreach|while|case)\b|\bdo( ?\|[^|]*\|)?$|\{( ?\|[^|]*\|)?$/.test(body)) return 'if';
  return mayPrint && !/^\w+ ?= /.test(body) ? 'output' : 'statement';
}
