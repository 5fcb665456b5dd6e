// Runs the rules that check usage, and adds to their findings the line's text and the edit that resolves each.

import { withSuggestions } from '../../analysis/suggest.ts';
import type { Descriptor } from '../../descriptors/descriptor.ts';
import { formatOf } from '../../descriptors/formats.ts';
import type { Problem } from '../../model/problem.ts';
import type { AppReport } from '../../model/report.ts';
import { RULES } from '../../rules/index.ts';
import { problem, type UsageFacts } from '../../rules/rule.ts';
import { textOfLine } from '../../syntax/lines.ts';
import { withListEdits } from '../fix/suggestions.ts';
import type { AppUsage } from './assess-app.ts';

/** Where the text of a line of the app's source comes from. */
export interface SourceLines {
  lineOf(path: string, line: number): Promise<string | undefined>;
}

/** Without `change`, all that there is to say about the app as it stands. */
export async function adviceOn(
  usage: AppUsage,
  source: SourceLines,
  change?: UsageFacts['change'],
): Promise<Problem[]> {
  const { descriptor, scopes, missing } = usage;
  const facts = { scopes, missing, scopesPath: formatOf(descriptor)?.paths.scopes ?? [], change };
  const found = RULES.flatMap((rule) => rule.checkUsage?.(facts).map((violation) => problem(rule, violation)) ?? []);
  const located = await Promise.all(found.map((each) => withExcerpt(each, descriptor, source)));
  if (!change) return located;
  return withListEdits(await withSuggestions(located, descriptor), descriptor, change.editsDescriptor);
}

export async function withExcerpt(found: Problem, { path, parts }: Descriptor, source: SourceLines): Promise<Problem> {
  const { file = path, line } = found;
  const part = parts.find((candidate) => candidate.path === file);
  const excerpt = part ? textOfLine(part.text, line) : await source.lineOf(file, line);
  return { ...found, file: file === path ? undefined : file, excerpt };
}

export function isDescriptorEdited({ changedLines, lost }: AppReport): boolean {
  return changedLines.length > 0 || lost.length > 0;
}

/** Marks the problems that stand on a line of the descriptor which the change adds or edits. */
export function withFreshness(problems: Problem[], { changedLines }: AppReport): Problem[] {
  return problems.map((found) => ({
    ...found,
    isFresh: (!found.file && changedLines.includes(found.line)) || undefined,
  }));
}
