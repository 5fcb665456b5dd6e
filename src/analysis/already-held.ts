// Finds the gains that only have a new name, because the app already held that power through Connect or in another form.
import { coveringNames, type Grant, idOf } from '../model/grant.ts';
import type { Carried } from '../model/report.ts';
import { quote } from '../model/text.ts';
import { ADDRESS_FORMS } from '../platforms/address-coverage.ts';
import { serverOf } from '../platforms/connect/powers.ts';
import { connectScopes, forgeSpelling } from '../platforms/connect/scopes.ts';
import { COUNTERPARTS, WITHOUT_COUNTERPART } from '../platforms/counterparts.ts';
import { changesThings, type Operation, productOfScope } from '../platforms/operations.ts';
import { hasPlaceholder, withoutPlaceholders } from '../platforms/origin.ts';
import { anyCanCall, canCall, currentOperations, type Holder } from '../platforms/reach.ts';
import { PROBABLY_HAD } from './diff.ts';

export interface Past {
  /** The app's own earlier version, where it has one. */
  own?: Holder;
  /** What it held as a Connect app, under Connect's names. */
  connect: Holder[];
}

const OPENS_NOTHING = 'The app could already make every API call that this scope allows.';

/** Takes out the gains that are carried over from Connect, and lowers to `low` those that the app had in another form. */
export async function discountAlreadyHeld(
  gains: Grant[],
  head: Grant[],
  past: Past,
): Promise<{ gained: Grant[]; carried: Carried[] }> {
  const held = new Set(head.map(({ name }) => name));
  const noteOnEarlierForm = earlierFormNotes(past.own?.grants ?? [], head);
  const discounted = await Promise.all(
    gains.map(async (grant): Promise<Grant | Carried> => {
      if (grant.kind === 'scope')
        return carriedByCounterpart(grant, past) ?? (await judgedByOperations(grant, held, past));
      const note = noteOnEarlierForm(grant);
      return carriedByServer(grant, past) ?? (note ? lowered(grant, note) : grant);
    }),
  );
  return {
    gained: discounted.filter((grant) => !('from' in grant)),
    carried: discounted.filter((grant) => 'from' in grant),
  };
}

function lowered(grant: Grant, note: string): Grant {
  return grant.severity === 'low' ? grant : { ...grant, severity: 'low', note };
}

/** The name that a Connect grant has in the descriptor that held it. */
function nameInDescriptor(scope: string, holder: Holder): string {
  return holder.isRenamed && holder.product ? forgeSpelling(scope, holder.product) : scope;
}

/** Carries a scope whose Connect counterpart the app held. If it only likely held that, the gain is `low` instead. */
function carriedByCounterpart(grant: Grant, { connect }: Past): Grant | Carried | undefined {
  const held = connect.flatMap((holder) =>
    COUNTERPARTS.filter(({ forge, product }) => forge === grant.name && product === holder.product).flatMap((row) =>
      holder.grants
        .filter(({ name }) => name === row.connect)
        .map(({ inferred }) => ({
          inferred,
          from: nameInDescriptor(row.connect, holder),
          isDerived: row.basis === 'derived',
        })),
    ),
  );
  const certain = held.find(({ inferred }) => !inferred);
  if (certain) return { ...grant, from: certain.from, derived: certain.isDerived || undefined };
  return held.length > 0 ? lowered(grant, PROBABLY_HAD) : undefined;
}

/** Carries or lowers a scope when the app could already call every operation that the scope helps to open. */
async function judgedByOperations(grant: Grant, held: Set<string>, past: Past): Promise<Grant | Carried> {
  const product = productOfScope(grant.name);
  if (!product || product === 'bitbucket' || (!past.own && past.connect.length === 0)) return grant;
  // An operation that also needs a write scope which the head lacks stays closed, so it is left out.
  const isInReach = (scopes: string[]): boolean => scopes.every((scope) => held.has(scope) || !changesThings(scope));
  const operations = (await currentOperations(product)).filter(({ oauth }) =>
    oauth.some(({ scopes }) => scopes.includes(grant.name) && isInReach(scopes)),
  );
  if (operations.length === 0) return grant;

  const connect = past.connect.filter((holder) => holder.product === product && mayBeCarried(grant.name, holder));
  const holder = connect.find((candidate) => operations.every(canCall(candidate, product, false)));
  const from = holder && connectScopeFor(operations, holder);
  if (holder && from) return { ...grant, from: nameInDescriptor(from, holder), derived: true };
  return operations.every(anyCanCall([...connect, ...withoutConnect(past.own)], product, true))
    ? lowered(grant, OPENS_NOTHING)
    : grant;
}

/** A scope that is in Atlassian's table of counterparts is carried only by the Connect scope that the table gives. */
function mayBeCarried(scope: string, { grants }: Holder): boolean {
  const rows = COUNTERPARTS.filter(({ forge }) => forge === scope);
  return !WITHOUT_COUNTERPART.includes(scope) && rows.every((row) => grants.some(({ name }) => name === row.connect));
}

function withoutConnect(own: Holder | undefined): Holder[] {
  return own ? [{ ...own, grants: own.grants.filter(({ name }) => !name.includes(':connect-')) }] : [];
}

/** The highest Connect scope that the operations need, or the least that is held where they need none. */
function connectScopeFor(operations: Operation[], { grants }: Holder): string | undefined {
  const needed = new Set(operations.flatMap(({ connect }) => connect ?? []));
  const isHeld = (scope: string): boolean => grants.some(({ name }) => name === scope);
  return connectScopes.names.findLast((scope) => needed.has(scope)) ?? connectScopes.names.find(isHeld);
}

/** Carries a remote on the server that the Connect app ran on, fetching from that server, and the app's other URLs. */
function carriedByServer(grant: Grant, { connect }: Past): Carried | undefined {
  const names = new Set([grant.name, ...coveringNames(grant)]);
  const from = connect
    .flatMap(({ grants }) => grants)
    .filter(({ kind, name, inferred }) => kind !== 'scope' && !hasPlaceholder(name) && (!inferred || grant.inferred))
    .find((earlier) => forgeNamesFor(earlier).some((name) => names.has(name)));
  return from && { ...grant, from: from.name };
}

function forgeNamesFor({ kind, name }: Grant): string[] {
  if (name.includes('*')) return [];
  if (kind !== 'base-url') return [name];
  const origin = serverOf({ name });
  const [host] = ADDRESS_FORMS.host(origin);
  return [`remote:${origin}`, `egress:backend:${host}`, `egress:client:${host}`];
}

/** Returns a function that gives a note if the base had a grant under another placeholder, or as a backend address. */
function earlierFormNotes(before: readonly Grant[], after: Grant[]): (grant: Grant) => string | undefined {
  const had = new Set(before.map(idOf));
  const kept = new Set(after.map(idOf));
  const renamed = new Map(
    before
      .filter((grant) => hasPlaceholder(grant.name) && !kept.has(idOf(grant)))
      .map(({ name }) => [withoutPlaceholders(name), name]),
  );
  return ({ name }) => {
    const earlier = renamed.get(withoutPlaceholders(name));
    if (earlier) return `It was ${quote(earlier)}.`;
    const [host] = name.startsWith('remote:') ? ADDRESS_FORMS.host(name.slice('remote:'.length)) : [];
    return host && had.has(`egress:backend:${host}`) ? "The app's functions could already send data there." : undefined;
  };
}
