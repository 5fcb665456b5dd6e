// Guesses the mistake behind a JSON syntax error, from the token that the parser refused and those before it.
import { quote } from '../../model/text.ts';
import type { LineAt } from '../lines.ts';

interface Token {
  text: string;
  offset: number;
}

/** A comment, a string, a bare word or number, or any other character. It must also split text that is not JSON. */
const TOKEN = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.){0,2000}"|'(?:[^'\\\n]|\\.){0,2000}'|[\w$.+-]+|\S/g;
const CLOSERS: Record<string, string> = { '{': '}', '[': ']' };

/** A sentence without its full stop, or nothing when there is no likely cause. */
export function likelyJsonMistake(source: string, offset: number, lineAt: LineAt): string | undefined {
  const { open, before, previous, refused } = contextAt(source, offset);
  const opener = open.at(-1);
  const unclosed = opener && `the \`${opener.text}\` on line ${lineAt(opener.offset)}`;
  if (!refused) return unclosed && `The file ends before ${unclosed} is closed`;

  const [text, shown] = [refused.text, quote(refused.text)];
  if (/^[“”‘’]/.test(text)) return `${shown} is a typographic quote, where a straight one is needed`;
  if (source.startsWith('```', refused.offset)) return 'A Markdown code fence was pasted with it';
  if (text === '#') return 'A comment starts with `//` here, not with `#`';
  if (!opener) return previous && `${shown} stands after the end of the JSON, so a bracket may be extra or missing`;

  const last = previous?.text ?? '';
  const isInObject = opener.text === '{';
  const isAfterValue = !/^[,:[{]$/.test(last);
  const isAfterKey = isInObject && /^["'\w$]/.test(last) && /^[,{]$/.test(before?.text ?? '');
  const startsValue = /^["'[{\w-]/.test(text);
  if (isAfterKey) return `A colon seems to be missing after ${quote(last)}`;
  if (last === ':' && /^[,}\]]$/.test(text)) return `A value seems to be missing after ${quote(before?.text ?? '')}`;
  if (/^[}\]]$/.test(text))
    return `A \`${CLOSERS[opener.text]}\` seems to be missing before ${shown}, to close ${unclosed}`;
  if (text === ':' && !isInObject) return `A \`]\` seems to be missing before ${quote(last)}, to close ${unclosed}`;
  if (text === ',') return 'There seems to be a comma too many';
  if (isAfterValue) return startsValue ? `A comma seems to be missing before ${shown}` : undefined;
  if (isInObject && last !== ':' && /^[[{]$/.test(text)) return `A key or a \`}\` seems to be missing before ${shown}`;
  return /^[A-Za-z]/.test(text) ? `${shown} seems to need quotes around it` : undefined;
}

/** The token at `offset`, the two before it, and the brackets that are open there. */
function contextAt(
  source: string,
  offset: number,
): { open: Token[]; before?: Token; previous?: Token; refused?: Token } {
  const open: Token[] = [];
  let before: Token | undefined;
  let previous: Token | undefined;
  for (const { 0: text, index } of source.matchAll(TOKEN)) {
    if (/^\/[/*]/.test(text)) continue;
    const token = { text, offset: index };
    if (index + text.length > offset) return { open, before, previous, refused: token };
    if (text === '{' || text === '[') open.push(token);
    else if (text === '}' || text === ']') open.pop();
    [before, previous] = [previous, token];
  }
  return { open, before, previous };
}
