// The tags of engines whose marks also occur in ordinary text: FreeMarker, Velocity, Twirl and plain substitution.
// They are looked for only in a file that makes no sense without them.
import type { Tag } from './tags.ts';

type Role = Tag['role'];

const ARGUMENTS = /\((?:"[^"\n]*"|[^()"\n]|\((?:"[^"\n]*"|[^()"\n]|\([^()\n]*\))*\))*\)/.source;

interface Form {
  pattern: string;
  role: Role;
  /** It is a tag inside a string as well. */
  inStrings?: true;
}

const FORMS: Form[] = [
  // FreeMarker
  { pattern: '<#--[\\s\\S]{0,2000}?-->', role: 'comment', inStrings: true },
  { pattern: '<#(?:if|list)\\b[^>\\n]*>', role: 'if', inStrings: true },
  { pattern: '<#elseif\\b[^>\\n]*>', role: 'else-if', inStrings: true },
  { pattern: '<#else\\s*/?>', role: 'else', inStrings: true },
  { pattern: '</#(?:if|list)>', role: 'end', inStrings: true },
  { pattern: '<(?:#include\\b|@)[^>\\n]*>', role: 'output' },
  { pattern: '</?#\\w+[^>\\n]*>', role: 'statement' },
  // Velocity
  { pattern: `#(?:if|foreach) ?${ARGUMENTS}`, role: 'if' },
  { pattern: `#elseif ?${ARGUMENTS}`, role: 'else-if' },
  { pattern: '#else\\b', role: 'else' },
  { pattern: '#end\\b', role: 'end' },
  { pattern: `#set ?${ARGUMENTS}`, role: 'statement' },
  // `@version@`, `%VERSION%` and `$VERSION`
  { pattern: '@\\w[\\w.-]*@|%[A-Z_][\\w.]*%|(?<![\\w$])\\$!?[A-Za-z_][\\w.]*(?![\\w.]*\\s*:)', role: 'output' },
  // Twirl
  { pattern: '@\\*[\\s\\S]{0,2000}?\\*@', role: 'comment' },
  {
    pattern: `@(?:import |this\\().*|@(?=\\(\\s*(?:\\)|(?:implicit )?\\w+\\s*:))(?:\\((?:[^()]|\\([^()]*\\)){0,2000}\\))+`,
    role: 'statement',
  },
  { pattern: `@(?:if|for|defining) ?${ARGUMENTS} ?\\{(?: ?\\w+ ?=>)?`, role: 'if' },
  { pattern: `@[\\w.]+${ARGUMENTS}(?:\\.\\w+|${ARGUMENTS})*`, role: 'output', inStrings: true },
  { pattern: `@(?:[\\w.]+|\\{[^{}\\n]*\\}|${ARGUMENTS})`, role: 'output' },
];
/** What goes on from the brace that closes a Twirl condition. */
const TWIRL_ENDS: Form[] = [
  { pattern: `\\} ?else ?if ?${ARGUMENTS} ?\\{`, role: 'else-if' },
  { pattern: '\\} ?else ?\\{', role: 'else' },
  { pattern: '\\}', role: 'end' },
];

const sticky = (forms: Form[]): (Form & { regexp: RegExp })[] =>
  forms.map((form) => ({ ...form, regexp: new RegExp(form.pattern, 'y') }));
const [TAGS, ENDS] = [sticky(FORMS), sticky(TWIRL_ENDS)];

/** `known` are the tags that were found already, in order. The result holds those too. */
export function withLooseTags(source: string, known: Tag[]): Tag[] {
  const tags: Tag[] = [];
  const byStart = new Map(known.map((tag) => [tag.from, tag]));
  /** For each open brace, whether it is a Twirl condition's. */
  const braces: boolean[] = [];
  let isInString = false;
  const marks = /\\.|[<#@%${}"\n]/g;
  for (let mark = marks.exec(source); mark; mark = marks.exec(source)) {
    const { 0: char, index } = mark;
    const closesCondition = char === '}' && !isInString && braces.at(-1) === true;
    const forms = closesCondition ? ENDS : TAGS.filter(({ inStrings }) => inStrings || !isInString);
    const tag = byStart.get(index) ?? ('"\n{'.includes(char) ? undefined : tagAt(source, index, forms));
    if (tag) {
      tags.push(tag);
      marks.lastIndex = tag.to;
      if (closesCondition) braces.pop();
      if (/^[@}]/.test(char) && /^(if|else)/.test(tag.role)) braces.push(true);
    } else if (char === '"' || char === '\n') isInString = char === '"' && !isInString;
    else if (char === '{' && !isInString) braces.push(false);
    else if (char === '}' && !isInString) braces.pop();
  }
  return tags;
}

function tagAt(source: string, from: number, forms: typeof TAGS): Tag | undefined {
  for (const { regexp, role } of forms) {
    regexp.lastIndex = from;
    const [written] = regexp.exec(source) ?? [];
    if (written) return { role, from, to: from + written.length, source: written, body: written.replace(/\s+/g, ' ') };
  }
  return undefined;
}
