// Turns what is missing and what is unused into problems.
import { placeOf } from '../../analysis/places.ts';
import { withSuggestions } from '../../analysis/suggest.ts';
import { formatOf } from '../../descriptors/formats.ts';
import { groupBy } from '../../model/lists.ts';
import type { Problem } from '../../model/problem.ts';
import { missingScope, missingScopeMessage } from '../../rules/missing-scope.ts';
import { problem } from '../../rules/rule.ts';
import { unusedScope, unusedScopeMessage } from '../../rules/unused-scope.ts';
import { Unreadable } from '../../syntax/limits.ts';
import { textOfLine } from '../../syntax/lines.ts';
import { textsAt } from '../../syntax/tree.ts';
import { certainAmong, type Missing, type ScopeNeed } from './assess.ts';
import type { AppUsage } from './assess-app.ts';

/** Where the text of a line of the app's source comes from. */
export interface SourceLines {
  lineOf(path: string, line: number): Promise<string | undefined>;
}

/** The same lack is the same wherever it is written. */
export function subjectOf({ operation, reason, scopes }: Missing): string {
  return `${operation ?? reason} ${scopes.join(' ')}`;
}

export function missingProblems(missing: Missing[], { descriptor }: AppUsage, source: SourceLines): Promise<Problem[]> {
  const problems = [...groupBy(missing, subjectOf)].map(async ([subject, [first, ...others]]): Promise<Problem> => {
    const { file, line } = first;
    const own = descriptor.parts.find(({ path }) => path === file);
    const excerpt = own ? textOfLine(own.text, line) : await source.lineOf(file, line);
    return problem(missingScope, {
      message: missingScopeMessage(first, others.length),
      subject,
      line,
      excerpt,
      file: file === descriptor.path ? undefined : file,
    });
  });
  return Promise.all(problems);
}

export async function unusedProblems(
  unused: ScopeNeed[],
  { descriptor, grants, declared }: AppUsage,
  wording: string,
): Promise<Problem[]> {
  const { tree, parts } = descriptor;
  const written = tree instanceof Unreadable ? [] : textsAt(tree, ...(formatOf(descriptor)?.paths.scopes ?? []));
  const problems = unused.flatMap(({ name, weaker }): Problem | [] => {
    const grant = grants.find((candidate) => candidate.name === name);
    if (!grant || grant.via.length > 0) return [];
    const text = written.find(({ value, line }) => line === grant.line && value.toLowerCase() === name.toLowerCase());
    const needed = weaker.filter((scope) => !declared.includes(scope));
    const span = text?.type === 'text' && needed.length <= 1 ? text.span : undefined;
    return problem(unusedScope, {
      message: unusedScopeMessage(wording, name, needed),
      subject: name,
      line: grant.line,
      fix: span && { span, rename: needed[0] },
    });
  });
  return (await withSuggestions(problems, descriptor)).map((found) => {
    const place = placeOf(descriptor, found.line);
    const part = parts.find(({ path }) => path === (place.file ?? descriptor.path));
    return { ...found, ...place, excerpt: textOfLine(part?.text, place.line) };
  });
}

/** All that there is to say about an app as it stands. */
export async function allProblems(usage: AppUsage, source: SourceLines): Promise<Problem[]> {
  const unused = usage.scopes.filter(({ need }) => need === 'unused');
  return [
    ...(await missingProblems(certainAmong(usage.missing), usage, source)),
    ...(await unusedProblems(unused, usage, 'No use was found for')),
  ];
}
