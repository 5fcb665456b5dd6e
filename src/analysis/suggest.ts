// Turns a problem's fix into replacement lines, and keeps it only if the file then reads as intended.
import type { Descriptor, Part } from '../descriptors/descriptor.ts';
import { type Grant, sourceOf } from '../model/grant.ts';
import type { Problem, Span, Suggestion } from '../model/problem.ts';
import { blobOf } from '../sources/change-set.ts';
import { Unreadable } from '../syntax/limits.ts';
import { lineIndex, splitPosition } from '../syntax/lines.ts';
import { readPair } from './reading.ts';

/** Each suggestion is checked by reading the file again, so large files and long lists get fewer. */
const MAX_REREAD = 500_000;
const MAX_SUGGESTIONS = 20;

type Edit = Span & { text: string };

export async function withSuggestions(problems: Problem[], descriptor: Descriptor | undefined): Promise<Problem[]> {
  if (!descriptor || descriptor.linkTarget) return problems;
  const size = descriptor.parts.reduce((sum, { text }) => sum + text.length, 0);
  const affordable = problems
    .filter(({ fix }) => fix)
    .slice(0, Math.min(MAX_SUGGESTIONS, Math.floor(MAX_REREAD / size)));
  const suggested: Problem[] = [];
  for (const found of problems)
    suggested.push(
      affordable.includes(found) ? { ...found, suggestion: await suggestionFor(found, descriptor) } : found,
    );
  return suggested;
}

async function suggestionFor(found: Problem, descriptor: Descriptor): Promise<Suggestion | undefined> {
  const { fileIndex, position: from } = splitPosition(found.fix?.span.from ?? 0);
  const part = descriptor.parts[fileIndex];
  if (!part || !found.fix) return undefined;
  const span = { from, to: splitPosition(found.fix.span.to).position };
  for (const edit of edits(part.text, { ...found.fix, span })) {
    if (await repairs(descriptor, part, edit, found)) return asLines(part.text, edit);
  }
  return undefined;
}

/** The ways to make the fix, the tidiest first. */
function edits(source: string, fix: NonNullable<Problem['fix']>): Edit[] {
  const { from, to } = fix.span;
  if (fix.rename) {
    const mark = /^["'`]/.exec(source.charAt(from))?.[0] ?? '';
    return [{ from, to, text: `${mark}${fix.rename}${mark}` }];
  }
  const before = source.slice(Math.max(0, from - 200), from);
  const commaAfter = /^[ \t]*,[ \t]*/.exec(source.slice(to, to + 200))?.[0];
  const commaBefore = /,\s*$/.exec(before)?.[0];
  const dash = /- +$/.exec(before)?.[0];
  return [
    ...(commaAfter ? [{ from, to: to + commaAfter.length, text: '' }] : []),
    ...(commaBefore ? [{ from: from - commaBefore.length, to, text: '' }] : []),
    { from: from - (dash?.length ?? 0), to, text: '' },
  ];
}

/** Whether the edited file loses the problem and the scope, keeps all other grants, and has no new serious problem. */
async function repairs(descriptor: Descriptor, part: Part, { from, to, text }: Edit, found: Problem): Promise<boolean> {
  const source = part.text;
  const edited = source.slice(0, from) + text + source.slice(to);
  if (isStrictJson(source) && !isStrictJson(edited)) return false;
  const reread = await descriptor.withEdit({ ...part, id: blobOf(Buffer.from(edited)).id, text: edited });
  const { before, after } = await readPair({
    before: descriptor,
    after: reread.find(({ key }) => key?.value === descriptor.key?.value),
  });
  if (!before || !after || before instanceof Unreadable || after instanceof Unreadable) return false;
  const held = new Set(after.grants.map(({ name }) => name));
  // Removing a redundant scope must lose nothing. Any other scope may take the scopes that it implies with it.
  const mayGo = (grant: Grant): boolean => found.rule !== 'redundant-scope' && sourceOf(grant) === found.subject;
  const isGone = !after.grants.some(({ name, via }) => name === found.subject && via.length === 0);
  const isSerious = ({ rule }: Problem): boolean => rule !== 'redundant-scope' && rule !== 'deprecated-scope';
  return (
    isGone &&
    before.grants.every((grant) => held.has(grant.name) || mayGo(grant)) &&
    after.problems.filter(isSerious).length <= before.problems.filter(isSerious).length &&
    !after.problems.some(({ rule, subject }) => rule === found.rule && subject === found.subject)
  );
}

function isStrictJson(source: string): boolean {
  try {
    JSON.parse(source);
    return true;
  } catch {
    return false;
  }
}

function asLines(source: string, { from, to, text }: Edit): Suggestion {
  const lineAt = lineIndex(source);
  const start = source.lastIndexOf('\n', from - 1) + 1;
  const end = source.includes('\n', to) ? source.indexOf('\n', to) : source.length;
  const replaced = (source.slice(start, from) + text + source.slice(to, end)).trimEnd();
  return { line: lineAt(from), endLine: lineAt(to), lines: replaced === '' ? [] : replaced.split(/\r?\n/) };
}
