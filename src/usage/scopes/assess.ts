// Sets what an app needs against what it holds. "Missing" and "unused" each have to be proved; the rest is unknown.
import type { Evidence, Grant, Need } from '../../model/grant.ts';
import { unique, uniqueBy } from '../../model/lists.ts';
import { quote } from '../../model/text.ts';
import { isInGroup } from '../../platforms/scope-groups.ts';
import type { Demand } from './demand.ts';

const MAX_EVIDENCE = 20;

export interface ScopeNeed {
  name: string;
  need: Need;
  evidence: Evidence[];
  /** For an unused scope, the weaker ones that it implies and that are still needed. */
  weaker: string[];
  /** Its need is only that of a wider scope which brings it. */
  isBorrowed?: true;
}

export interface Missing extends Evidence {
  scopes: string[];
  demand: Demand;
}

export interface Held {
  /** The effective scopes. */
  grants: readonly Grant[];
  /** Everything that a scope implies, or likely does. */
  implied(scope: string): string[];
  /** The scopes whose uses are all in the tables. Any other cannot be shown to be unused. */
  known: ReadonlySet<string>;
  /** Where a scope is declared. */
  placeOf(grant: Grant): Evidence;
}

/** The need of every effective scope. */
export function needsOf(uses: Demand[], held: Held): ScopeNeed[] {
  const names = new Set(held.grants.map(({ name }) => name));
  const parts = uses.map((use) => ({ use, ...partsOf(use, names) }));
  const direct = held.grants.map((grant): Omit<ScopeNeed, 'weaker'> => {
    const { name } = grant;
    const using = parts.filter(({ used }) => used.has(name)).map(({ use }) => use);
    if (using.length > 0) return { name, need: 'used', evidence: evidenceOf(using) };
    const doubts = parts.flatMap(({ use, possible }) => {
      if (!possible.has(name) && !isReached(name, use)) return [];
      const why = use.confidence === 'possible' ? "a call that may not be the app's" : 'a call that may do without it';
      return use.operation ? { ...use, reason: why } : use;
    });
    const unlisted = { ...held.placeOf(grant), reason: 'a scope whose uses are not listed anywhere' };
    const evidence = [...evidenceOf(doubts), ...(held.known.has(name) ? [] : [unlisted])];
    return { name, need: evidence.length > 0 ? 'unknown' : 'unused', evidence };
  });
  return direct.map((scope) => {
    // A scope that comes with a needed one cannot be taken away.
    const wider = ['used', 'unknown'].flatMap((need) =>
      direct.filter((other) => other.need === need && held.implied(other.name).includes(scope.name)),
    );
    const [source] = scope.need === 'used' || (scope.need === 'unknown' && wider[0]?.need !== 'used') ? [] : wider;
    if (source) {
      const evidence = source.evidence.map((place) => ({
        ...place,
        reason: place.reason ?? `through ${quote(source.name)}`,
      }));
      return { ...scope, need: source.need, evidence, weaker: [], isBorrowed: true };
    }
    const needed = held
      .implied(scope.name)
      .filter((name) => direct.some((other) => other.name === name && other.need !== 'unused'));
    const weaker = needed.filter((name) => !needed.some((other) => held.implied(other).includes(name)));
    return { ...scope, weaker: scope.need === 'unused' ? weaker : [] };
  });
}

/** The scopes that a use shows to be needed, whichever thing it is, and those that it could need. */
function partsOf(
  { candidates, confidence }: Demand,
  held: ReadonlySet<string>,
): { used: Set<string>; possible: Set<string> } {
  const needs = candidates.map(({ anyOf }) => anyOf);
  const taken = needs.map(
    (ways) => ways.find((way) => way.length > 0 && way.every((scope) => held.has(scope))) ?? ways[0] ?? [],
  );
  const isFree = needs.some((ways) => ways.some((way) => way.length === 0));
  const common = (taken[0] ?? []).filter((scope) => taken.every((way) => way.includes(scope)));
  return { used: new Set(confidence === 'possible' || isFree ? [] : common), possible: new Set(needs.flat(2)) };
}

function isReached(scope: string, { anyScopeOf }: Demand): boolean {
  return anyScopeOf !== undefined && isInGroup(scope, anyScopeOf);
}

function evidenceOf(uses: Demand[]): Evidence[] {
  const surestFirst = uses.toSorted((a, b) => Number(b.confidence === 'certain') - Number(a.confidence === 'certain'));
  return uniqueBy(surestFirst, ({ file, line }) => `${line} ${file}`)
    .slice(0, MAX_EVIDENCE)
    .map(({ file, line, operation, reason }) => ({ file, line, operation, reason }));
}

/** The uses that lack a scope. `served` ones are included, for the caller to keep where the scope was there before. */
export async function missingOf(uses: Demand[], grants: readonly Grant[]): Promise<Missing[]> {
  const held = new Set(grants.map(({ name }) => name));
  const missing: Missing[] = [];
  for (const use of uses) {
    const [ways = []] = use.confidence === 'certain' ? use.candidates.map(({ anyOf }) => anyOf) : [];
    const lacking = ways.map((way) => way.filter((scope) => !held.has(scope)));
    const [scopes] = lacking;
    if (!scopes || lacking.some(({ length }) => length === 0) || (await use.canRun?.()) === false) continue;
    missing.push({ file: use.file, line: use.line, operation: use.operation, reason: use.reason, scopes, demand: use });
  }
  return missing;
}

/** What is refused for certain, whatever the app held before. */
export function certainAmong(missing: Missing[]): Missing[] {
  return missing.filter(({ demand }) => !demand.isOptional);
}

/** What is declared, less what is unused, plus what is missing, with a weaker scope where that serves. */
export function suggestedFor(
  declared: string[],
  needs: ScopeNeed[],
  missing: Missing[],
  implied: Held['implied'],
): string[] {
  const of = (name: string): ScopeNeed | undefined => needs.find((scope) => scope.name === name);
  const kept = declared.filter((name) => of(name)?.need !== 'unused');
  const added = unique([
    ...declared.flatMap((name) => of(name)?.weaker ?? []),
    ...missing.flatMap(({ scopes }) => scopes),
  ]);
  const all = unique([...kept, ...added]);
  return all.filter((name) => kept.includes(name) || !all.some((other) => implied(other).includes(name)));
}
