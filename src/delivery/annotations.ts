import * as core from '@actions/core';
import { groupBy } from '../model/lists.ts';
import { comesWithAllScopes, type Finding, findingsOf, type Report } from '../model/report.ts';
import { worstFirst } from '../model/severity.ts';
import { count, printable } from '../model/text.ts';
import { sentence } from '../render/phrases.ts';

/** The runner shows ten of each level. Two are left for what the step itself has to say. */
const MAX_ANNOTATIONS = 8;
const MAX_FINDINGS = 10;
const EMIT = { error: core.error, warning: core.warning, notice: core.notice };

interface Annotation {
  level: keyof typeof EMIT;
  title: string;
  file: string;
  line: number;
  message: string;
}

/** Marks the lines in the diff. This needs no token, so it reaches forks too. */
export function annotate({ apps, policy }: Report): void {
  const located = apps
    .flatMap((app) => findingsOf(app).map((finding) => ({ file: app.path, finding })))
    .filter(({ finding }) => !comesWithAllScopes(finding) || finding.denied)
    .sort((a, b) => worstFirst(a.finding, b.finding));
  const findings = [...groupBy(located, ({ file, finding }) => `${finding.line} ${file}`).values()].map(
    (group): Annotation => {
      const [{ file, finding }] = group;
      const all = group.map((entry) => entry.finding);
      const more = all.length > MAX_FINDINGS ? [`And ${count(all.length - MAX_FINDINGS, 'more finding')}.`] : [];
      const message = [...all.slice(0, MAX_FINDINGS).map(sentence), ...more].join('\n');
      return { level: levelOf(all), title: `Scope audit: ${finding.severity}`, file, line: finding.line, message };
    },
  );
  const mistakes = (policy?.errors ?? []).map(
    (error): Annotation => ({ ...error, level: 'error', title: 'Scope audit: policy', file: policy?.path ?? '' }),
  );

  for (const [level, annotations] of groupBy([...mistakes, ...findings], ({ level }) => level)) {
    for (const { message, title, file, line } of annotations.slice(0, MAX_ANNOTATIONS))
      EMIT[level](message, { title, file: printable(file), startLine: line });
    if (annotations.length > MAX_ANNOTATIONS)
      core.info(
        `${count(annotations.length - MAX_ANNOTATIONS, `more ${level}`)} did not fit; the job summary has them.`,
      );
  }
}

function levelOf(findings: Finding[]): Annotation['level'] {
  if (findings.some(({ blocking }) => blocking)) return 'error';
  return findings.some(({ accepted, severity }) => !accepted && severity !== 'low') ? 'warning' : 'notice';
}
