// Groups findings into the rows that people read: one for a host, one for an OAuth provider with its scopes, and one
// for each other finding. JSON, SARIF, policies and approvals work with the single grants.
import { groupBy, unique } from '../model/lists.ts';
import { type Finding, type Gain, isProblem } from '../model/report.ts';
import { worstFirst } from '../model/severity.ts';
import { enumerateSome, quote } from '../model/text.ts';

/** Worst first, so the first finding gives the row its severity. */
export type Row<F extends Finding = Finding> = [F, ...F[]];

const MAX_PROVIDER_SCOPES = 30;

/** The rows of one app's findings, worst first. */
export function rowsOf<F extends Finding>(findings: readonly F[]): Row<F>[] {
  return [...groupBy(findings.toSorted(worstFirst), (finding) => groupKey(finding) ?? finding).values()];
}

/** Grants that the policy or an approver treated differently stay apart, so that a row has one status. */
function groupKey(finding: Finding): string | undefined {
  if (isProblem(finding) || !finding.party) return undefined;
  const { party, file, denied, accepted, decidedBy } = finding;
  return JSON.stringify([party.kind, party.name, file, denied, accepted, decidedBy]);
}

export function isGainRow(row: Row): row is Row<Gain> {
  return !isProblem(row[0]);
}

/** The name of a row's only grant, or else its host or provider. */
export function rowLabel([{ name, party }, ...others]: Row<Gain>, show = quote): string {
  if (!party || others.length === 0) return show(name);
  return party.kind === 'host' && party.name === '*' ? 'any host' : `${party.kind} ${show(party.name)}`;
}

/** What a row's grants allow, as phrases that complete "The app can now ...". */
function abilitiesOf(row: Row<Gain>): string[] {
  if (row.length === 1) return [row[0].description];
  const scopes = row.toSorted((a, b) => a.line - b.line).flatMap(({ party }) => party?.scope ?? []);
  const others = row.filter(({ party }) => party?.scope === undefined);
  const scopeList = enumerateSome(scopes.map(quote), MAX_PROVIDER_SCOPES);
  return [
    ...unique(others.map(({ party, description }) => party?.description ?? description)),
    ...(scopes.length > 0 ? [`Use its ${scopes.length > 1 ? 'scopes' : 'scope'} ${scopeList}`] : []),
  ];
}

/** What a row allows, then its notes, each once. */
export function meaningOf(row: Row<Gain>): string[] {
  const [abilities, notes] = [abilitiesOf(row), unique(row.flatMap(({ note }) => note ?? []))];
  return row.length === 1 ? [[...abilities, ...notes].join('. ')] : [...abilities, ...notes];
}
