import { coveringNames, type Grant, idOf } from '../model/grant.ts';
import { groupBy, uniqueBy } from '../model/lists.ts';
import { worstFirst } from '../model/severity.ts';

export const PROBABLY_HAD = 'The app probably had this already.';

/** Every grant of `after` that no grant of `before` covers. A likely grant may add a line but never hides one. */
export function gained(before: readonly Grant[], after: readonly Grant[]): Grant[] {
  const certainly = coverage(before.filter((grant) => !grant.inferred));
  const probably = coverage(before);
  const had = new Set(before.map(keyOf));
  const isNews = ({ isRedundant, amends }: Grant): boolean =>
    !isRedundant && (amends?.some((name) => had.has(name)) ?? true);
  const gains = ordered(after.filter(isNews)).flatMap((grant): Grant | [] => {
    const { asFirst } = grant;
    if (asFirst && !before.some(({ name }) => name.startsWith(asFirst.prefix)))
      return { ...grant, severity: asFirst.severity };
    if (!probably(grant)) return grant;
    return certainly(grant) || grant.inferred ? [] : { ...grant, severity: 'low', note: PROBABLY_HAD };
  });
  return uniqueBy(ordered(gains), ({ kind, name }) => `${kind} ${name}`);
}

/** Every grant of `before` that `after` does not even probably hold, but for those that only amend another. */
export function lost(before: readonly Grant[], after: readonly Grant[]): Grant[] {
  const isKept = coverage(after);
  const names = new Set(after.map((grant) => keyFor(grant, grant.name)));
  const gone = before.filter((grant) => !isKept(grant) && !names.has(keyFor(grant, grant.name)));
  return uniqueBy(ordered(gone.filter(({ amends, isRedundant }) => !amends && !isRedundant)), ({ name }) => name);
}

/** Each power once, worst first, in an order that the layout of the file does not affect. */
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

/** A scope may have any name, so it must not pass for another kind of grant. */
function keyFor({ kind }: Grant, name: string): string {
  return kind === 'scope' ? `scope ${name}` : name;
}
