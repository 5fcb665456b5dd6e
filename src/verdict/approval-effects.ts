// Compares valid approvals with what the change really gains.
import { type AppReport, allFindings, labelOf } from '../model/report.ts';
import { enumerate, nearest, quote } from '../model/text.ts';
import type { Approval } from './approvals.ts';
import { acceptingNames, approvalName, isFixedName, plainName } from './names.ts';

const MAX_NAMES_SHOWN = 5;
/** The form of a grant with a prefix, or of a rule with a blob id. */
const LOOKS_LIKE_NAME = /^\w[\w-]*[:@]/;

/** Cuts each approval at its first word that is not a grant or a rule, so that "but not account:write" accepts nothing. */
export function withoutProse(approvals: Approval[], apps: AppReport[]): Approval[] {
  const gained = new Set(apps.flatMap((app) => app.gained.map(({ name }) => name)));
  return approvals.map((approval) => {
    const end = approval.names.findIndex(
      (name) => !gained.has(name) && !isFixedName(name) && !LOOKS_LIKE_NAME.test(name),
    );
    // The first word is always kept, so that the report can say that it matches nothing.
    return end < 0 ? approval : { ...approval, names: approval.names.slice(0, Math.max(1, end)) };
  });
}

/** A sentence for each approval that names a file or a grant for which it accepts nothing. */
export function ineffectiveApprovalNotes(approvals: Approval[], apps: AppReport[]): string[] {
  return approvals.flatMap(({ by, path, names }) => {
    const lead = `An approval by ${quote(by)} does not count`;
    const approvedApps = apps.filter((app) => app.path === path);
    if (approvedApps.length === 0) {
      const meant = nearest(
        path,
        apps.map((app) => app.path),
      );
      return `${lead}: ${quote(path)} gains nothing here.${meant ? ` Did they mean ${quote(meant)}?` : ''}`;
    }
    const findings = allFindings({ apps: approvedApps });
    const effective = new Set(
      findings.flatMap(({ finding, app }) => (finding.denied ? [] : acceptingNames(finding, app).map(plainName))),
    );
    const ineffective = names.filter((name) => !effective.has(plainName(name))).slice(0, MAX_NAMES_SHOWN);
    const [first] = ineffective;
    if (first === undefined) return [];
    const meant = findings.find(({ finding }) => labelOf(finding) === first.split('@')[0]);
    if (!meant) return `${lead} for ${enumerate(ineffective.map(quote))}: the pull request does not gain that.`;
    if (meant.finding.denied) return `${lead} for ${quote(first)}: the policy denies it.`;
    return `${lead} for ${quote(first)}: this version of the file needs ${quote(approvalName(meant.finding, meant.app))}.`;
  });
}
