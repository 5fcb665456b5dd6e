// Compares two lists of grants.
import { coveringNames, type Grant, idOf } from '../model/grant.ts';
import { groupBy, uniqueBy } from '../model/lists.ts';
import { worstFirst } from '../model/severity.ts';

export const PROBABLY_HAD = 'The app probably had this already.';

/**
 * Every grant of `after` that no grant of `before` covers.
 * A grant that the base only likely held does not suppress a gain, and only lowers it to `low`.
 */
export function gained(before: readonly Grant[], after: readonly Grant[]): Grant[] {
  const certainly = coverage(before.filter((grant) => !grant.inferred));
  const probably = coverage(before);
  const had = new Set(before.map(keyOf));
  const isReportable = ({ isRedundant, onlyIfBaseHad }: Grant): boolean =>
    !isRedundant && (onlyIfBaseHad?.some((name) => had.has(name)) ?? true);
  const gains = ordered(after.filter(isReportable)).flatMap((grant): Grant | [] => {
    const { asFirst } = grant;
    if (asFirst && !before.some(({ name }) => name.startsWith(asFirst.prefix)))
      return { ...grant, severity: asFirst.severity };
    if (!probably(grant)) return grant;
    return certainly(grant) || grant.inferred ? [] : { ...grant, severity: 'low', note: PROBABLY_HAD };
  });
  return uniqueBy(ordered(gains), ({ kind, name }) => `${kind} ${name}`);
}

/** Every grant of `before` that `after` does not hold, even by inference. Details of another grant are left out. */
export function lost(before: readonly Grant[], after: readonly Grant[]): Grant[] {
  const isKept = coverage(after);
  const names = new Set(after.map((grant) => keyFor(grant, grant.name)));
  const gone = before.filter((grant) => !isKept(grant) && !names.has(keyFor(grant, grant.name)));
  return uniqueBy(
    ordered(gone.filter(({ onlyIfBaseHad, isRedundant }) => !onlyIfBaseHad && !isRedundant)),
    ({ name }) => name,
  );
}

/** The grants without repeats, worst first, in an order that does not depend on the layout of the file. */
export function ordered<G extends Grant>(grants: readonly G[]): G[] {
  const certainFirst = grants.toSorted((a, b) => Number(a.inferred ?? 0) - Number(b.inferred ?? 0));
  return uniqueBy(certainFirst, (grant) => [keyOf(grant), ...(grant.restrictions ?? [])].join(' ')).sort(
    (a, b) => worstFirst(a, b) || a.via.length - b.via.length || Number(a.name > b.name) - Number(a.name < b.name),
  );
}

export function scopesIn(grants: readonly Grant[]): Grant[] {
  return ordered(grants.filter(({ kind }) => kind === 'scope'));
}

/** A test of whether one of the held grants covers a grant: it is the same or wider, and no more restricted. */
export function coverage(held: readonly Grant[]): (grant: Grant) => boolean {
  const byKey = groupBy(held, keyOf);
  return (grant) =>
    coveringNames(grant).some((name) =>
      byKey
        .get(keyFor(grant, name))
        ?.some(({ restrictions = [] }) => restrictions.every((each) => grant.restrictions?.includes(each))),
    );
}

function keyOf(grant: Grant): string {
  return keyFor(grant, idOf(grant));
}

/** Scopes get a prefix, so that a scope named like another kind of grant cannot cover that grant. */
function keyFor({ kind }: Grant, name: string): string {
  return kind === 'scope' ? `scope ${name}` : name;
}
