// The wording that every format shares. All of it is safe as Markdown and as plain text.
import { EVERYTHING, type Grant } from '../model/grant.ts';
import {
  type AppReport,
  type Finding,
  findingsOf,
  INDEX,
  isProblem,
  type Report,
  type Succession,
  WORKING_TREE,
} from '../model/report.ts';
import { SEVERITIES } from '../model/severity.ts';
import { count, enumerate, numeral, quote } from '../model/text.ts';
import { platformOf } from '../platforms/index.ts';
import { hasPlaceholder } from '../platforms/origin.ts';
import { needSentence } from './need.ts';
import { rowsOf } from './rows.ts';

/** A low problem is about neatness, and is no new power. Scopes that are not known may hide some, so they count. */
function isTidiness(finding: Finding): boolean {
  return isProblem(finding) && finding.severity === 'low' && !finding.blocking && finding.rule !== 'dynamic-scopes';
}

/** The worst finding of each row, so that a count agrees with what the reader sees. */
function onePerRow(apps: AppReport[], isCounted: (finding: Finding) => boolean | undefined): Finding[] {
  return apps.flatMap((app) => rowsOf(findingsOf(app).filter(isCounted)).map(([worst]) => worst));
}

/** "1 critical, 2 high". */
export function tally({ apps, policy, lacksUsage, isNothingCompared }: Report): string {
  if (isNothingCompared && !policy?.errors.length) return 'nothing was compared';
  const findings = onePerRow(apps, (finding) => !isTidiness(finding));
  const counts = SEVERITIES.toReversed().flatMap((severity) => {
    const { length } = findings.filter((finding) => finding.severity === severity);
    return length > 0 ? `${numeral(length)} ${severity}` : [];
  });
  const others = [policy?.errors.length && 'the new policy is not valid', lacksUsage && 'usage could not be checked'];
  return [...counts, ...others.filter(Boolean)].join(', ') || 'no new power';
}

/** Whether the audit passes, and if not, why. */
export function gate(report: Report): string {
  const blocking = onePerRow(report.apps, (finding) => finding.blocking);
  const denied = blocking.filter((finding) => finding.denied).length;
  const setBy = report.sharedPolicy?.setsFailOn ? ', which the shared policy sets' : '';
  const reasons = [
    ...(blocking.length > denied
      ? [`${count(blocking.length - denied, 'finding')} at or above \`${report.failOn}\`${setBy}`]
      : []),
    ...(denied > 0 ? [`${count(denied, 'finding')} that the policy denies`] : []),
    ...(report.policy?.errors.length ? [`${count(report.policy.errors.length, 'mistake')} in the new policy`] : []),
    ...(report.lacksUsage ? ["the policy's rule about usage, which could not be checked"] : []),
  ];
  return report.verdict === 'pass' ? 'The gate passes.' : `The gate fails on ${enumerate(reasons)}.`;
}

/** How an implied scope is reached, or nothing for a declared grant. */
export function chain({ via, inferred }: Grant): string | undefined {
  if (via[0] === EVERYTHING) return 'no scopes are listed';
  if (via.length === 0) return inferred && "a variable's default";
  return `${inferred ? 'likely implied' : 'implied'} by ${via.map(quote).join(' → ')}`;
}

/** What the policy or an approver decided about a finding. */
export function standing({ accepted, denied, decidedBy }: Finding): string | undefined {
  const names = { 'shared-policy': 'the shared policy', 'repository-policy': "the repository's policy" };
  const policy = decidedBy ? names[decidedBy] : 'policy';
  if (denied) return `denied by ${policy}`;
  if (!accepted) return undefined;
  if (accepted.isApproval) return `accepted by ${quote(accepted.by)}`;
  return `allowed by ${policy}${accepted.reason ? `: ${quote(accepted.reason)}` : ''}`;
}

/** A finding as one self-contained sentence or two. */
export function sentence(finding: Finding): string {
  const status = standing(finding);
  const tail = status ? ` This is ${status}.` : '';
  if (isProblem(finding)) return `${finding.message}${tail}`;
  const how = chain(finding);
  const more = [finding.note, finding.need === 'used' ? needSentence(finding) : undefined].filter(Boolean);
  return `Gains ${quote(finding.name)}${how ? ` (${how})` : ''}: ${lowerFirst(finding.description)}.${more.map((text) => ` ${text}`).join('')}${tail}`;
}

export function lowerFirst(text: string): string {
  return text.charAt(0).toLowerCase() + text.slice(1);
}

/** The platform, and what happened to the file. */
export function circumstances({ platform, status, previousPath, fixture, isListed, supportEnds }: AppReport): string[] {
  const change = {
    added: 'new',
    removed: 'removed',
    renamed: `moved from ${quote(previousPath ?? '')}`,
    modified: undefined,
  }[status];
  return [
    platformOf(platform).title,
    ...(fixture ? ['test fixture'] : []),
    ...(change && !isListed ? [change] : []),
    ...(supportEnds ? [`support ends on ${supportEnds}`] : []),
  ];
}

/** An app's name, or else its key. A placeholder is neither. */
export function titleOf({ name, key, platform }: AppReport): string | undefined {
  const candidates = platformOf(platform).nameless ? [name] : [name, key];
  return candidates.find((text) => text && !hasPlaceholder(text)) ?? undefined;
}

/** What stands between the new version and the existing installations. */
export function consent(app: AppReport): string[] {
  const lead = app.consentEffect && platformOf(app.platform).consentLeads?.[app.consentEffect];
  return lead && app.consent.length > 0 ? [lead, ...app.consent] : app.consent;
}

/** Which Connect app a Forge manifest takes over from, and how that is known. */
export function succession({ path, key, matchedBy, noCounterpart }: Succession): string {
  const because = {
    key: `its \`app.connect.key\` is that app's key, ${quote(key ?? '')}`,
    'only-app': 'that is the only Connect app for this product, and a placeholder hides the key',
    'forge-app-id': "that app's `forgeAppId` names it",
  }[matchedBy];
  const left = noCounterpart.length > 0 ? ` Forge has no counterpart of ${someOf(noCounterpart, Infinity)}.` : '';
  return `It is compared with the Connect app in ${quote(path)}, because ${because}.${left}`;
}

/** The first few names, and how many more there are. */
export function someOf(names: readonly string[], most: number): string {
  const more = names.length > most ? ` and ${numeral(names.length - most)} more` : '';
  return names.slice(0, most).map(quote).join(', ') + more;
}

const COMMIT_ID = /^[0-9a-f]{40,64}$/;

export function revision(name: string): string {
  if (name === WORKING_TREE || name === INDEX) return `the ${name}`;
  return COMMIT_ID.test(name) ? name.slice(0, 7) : quote(name);
}

export function audited({ base, head, isDirect }: Report): string {
  const against =
    base === null ? '' : ` against ${COMMIT_ID.test(base) && !isDirect ? 'merge base ' : ''}${revision(base)}`;
  return `Audited ${revision(head)}${against}.`;
}

/** What there is to say about the policy and the approvals. */
export function remarks({ policy, sharedPolicy, apps, notes }: Report): string[] {
  const edit = policy?.edited
    ? [`This change edits the policy ${quote(policy.path)}. It is judged by the version on the base branch.`]
    : [];
  return [
    ...edit,
    ...(policy?.errors ?? []).map(({ line, message }) => `Line ${line} of the new policy: ${message}`),
    ...(sharedPolicy && apps.length > 0 ? [`The shared policy ${quote(sharedPolicy.source)} applies here.`] : []),
    ...notes,
  ];
}
