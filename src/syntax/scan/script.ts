// Scans JavaScript and TypeScript with a tokenizer.
import { modulesIn } from './modules.ts';
import { contentOf, type Token, type Tokens } from './tokens.ts';
import type { Scan, SourceString } from './types.ts';

export function scanScript({ tokens, comments }: Tokens): Scan {
  const strings: SourceString[] = [];
  const calls = new Map<string, number>();
  const words = new Map<string, number>();
  tokens.forEach(({ kind, text, offset }, index) => {
    if (kind === 'name') {
      if (!words.has(text)) words.set(text, offset);
      if (!isCalled(tokens, index)) return;
      const isMember = tokens[index - 1]?.text === '.' || tokens[index - 1]?.text === '?.';
      for (const name of isMember ? [text, `${tokens[index - 2]?.text}.${text}`] : [text])
        if (!calls.has(name)) calls.set(name, offset);
    } else if (kind === 'string' || kind === 'template') {
      strings.push({ value: contentOf(text), offset: offset + 1, end: offset + text.length - 1 });
    }
  });
  return { comments, strings, calls, words, ...modulesIn(tokens) };
}

/** `name(…)`, `name?.(…)`, a tagged template, and `name<Type>(…)`, which only a parser can tell from a comparison. */
function isCalled(tokens: Token[], index: number): boolean {
  const next = tokens[index + 1];
  const isOptionalCall = next?.text === '?.' && tokens[index + 2]?.text === '(';
  return next?.text === '(' || next?.text === '<' || next?.kind === 'template' || isOptionalCall;
}

const SCRIPT_BLOCK = /(?<=<script\b[^>]{0,500}>)[\s\S]*?(?=<\/script|$)|(?<=^---\n)[\s\S]*?(?=\n---|$)/gi;

/** A page or a component with everything blanked but its `<script>` blocks and its front matter. Offsets stay. */
export function scriptBlocksOf(page: string): string {
  let scripts = '';
  for (const { 0: block, index } of page.matchAll(SCRIPT_BLOCK)) scripts = scripts.padEnd(index, '\n') + block;
  return scripts;
}
