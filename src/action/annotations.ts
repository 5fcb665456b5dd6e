// Marks the findings' lines in the diff with workflow annotations. These need no token, so a fork's run has them too.
import * as core from '@actions/core';
import { groupBy } from '../model/lists.ts';
import { allFindings, type Finding, fileOf, isFolded, type Report } from '../model/report.ts';
import { count, printable } from '../model/text.ts';
import { sentence } from '../render/phrases.ts';

/** The runner shows ten of each level. Two are kept free for the step's own errors and warnings. */
const MAX_ANNOTATIONS = 8;
const MAX_FINDINGS_PER_LINE = 10;
const EMIT = { error: core.error, warning: core.warning, notice: core.notice };

interface Annotation {
  level: keyof typeof EMIT;
  title: string;
  file: string;
  line: number;
  message: string;
}

export function annotate({ apps, policy }: Report): void {
  const located = allFindings({ apps }).filter(({ finding }) => !isFolded(finding));
  const findings = [...groupBy(located, ({ app, finding }) => `${finding.line} ${fileOf(finding, app)}`).values()].map(
    (group): Annotation => {
      const [{ app, finding }] = group;
      const all = group.map((entry) => entry.finding);
      const more =
        all.length > MAX_FINDINGS_PER_LINE ? [`And ${count(all.length - MAX_FINDINGS_PER_LINE, 'more finding')}.`] : [];
      const message = [...all.slice(0, MAX_FINDINGS_PER_LINE).map(sentence), ...more].join('\n');
      return {
        level: levelOf(all),
        title: `Scope audit: ${finding.severity}`,
        file: fileOf(finding, app),
        line: finding.line,
        message,
      };
    },
  );
  const mistakes = (policy?.errors ?? []).map(
    (error): Annotation => ({ ...error, level: 'error', title: 'Scope audit: policy', file: policy?.path ?? '' }),
  );

  const message =
    'This pull request edits the policy. The edit takes effect once it is merged; until then the version on the base branch applies.';
  const edit: Annotation[] = policy?.edited
    ? [{ level: 'notice', title: 'Scope audit: policy', file: policy.path, line: 1, message }]
    : [];

  for (const [level, annotations] of groupBy([...mistakes, ...edit, ...findings], ({ level }) => level)) {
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
