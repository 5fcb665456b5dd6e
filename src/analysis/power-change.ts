// What an app gains, loses and carries over, and whether its sites must consent.
import type { Pair } from '../descriptors/descriptor.ts';
import type { Grant } from '../model/grant.ts';
import { unique } from '../model/lists.ts';
import type { AppReport } from '../model/report.ts';
import { enumerate, quote } from '../model/text.ts';
import { isRealServer, serverOf } from '../platforms/connect/powers.ts';
import { platformOf } from '../platforms/index.ts';
import type { Power } from '../platforms/platform.ts';
import { type Holder, openedOperations, productsReached } from '../platforms/reach.ts';
import { discountAlreadyHeld } from './already-held.ts';
import { consentToMove, consentToUpgrade } from './consent.ts';
import { gained, lost, ordered, scopesIn } from './diff.ts';
import { isReadable, powerOrEmpty, type Reading } from './reading.ts';
import type { ConnectPast, FindApps } from './succession.ts';

export type PowerChange = Pick<
  AppReport,
  'gained' | 'lost' | 'carried' | 'succeeds' | 'operations' | 'consent' | 'consentEffect' | 'notes'
>;

export const NO_CHANGE: PowerChange = { gained: [], lost: [], operations: [], consent: [], notes: [] };

const NO_CONNECT_PAST: ConnectPast = { connect: [], notes: [] };

export async function powerChange(pair: Pair, reading: Reading, findApps?: FindApps): Promise<PowerChange> {
  const { platform, product } = reading;
  const [was, is] = [powerOrEmpty(reading.before), powerOrEmpty(reading.after)];
  const added = gained(was.grants, is.grants);
  const gains = added.flatMap((grant) => (grant.kind === 'base-url' ? asServerChange(grant, reading) : grant));
  // A scope that every app has implicitly counts as held at the base too.
  const before = {
    platform,
    product,
    grants: [...was.grants, ...scopesIn(is.grants).filter((scope) => scope.isRedundant)],
  };
  const after = { platform, product, grants: is.grants };
  const own = isReadable(reading.before) ? before : undefined;
  const grants = { gains: added, was: was.grants, is: is.grants };
  const { connect, succeeds, wasPaid, notes } =
    pair.after?.platform === 'forge'
      ? await (await import('./succession.ts')).findConnectPast({ ...pair, after: pair.after }, grants, findApps)
      : NO_CONNECT_PAST;
  const discounted = await discountAlreadyHeld(gains, is.grants, { own, connect });
  const power = [...discounted.gained, ...(succeeds ? serverChangesInMove(added, discounted.gained, connect) : [])];
  const isSuccessor = succeeds !== undefined && (!pair.before || discounted.carried.length > 0);
  const products = productsReached({ platform, product, grants: gains });
  return {
    gained: ordered(power),
    lost: lost(was.grants, is.grants).filter(({ kind }) => kind !== 'base-url'),
    carried: isSuccessor || discounted.carried.length > 0 ? discounted.carried : undefined,
    succeeds: isSuccessor ? succeeds : undefined,
    operations: await openedOperations([before, ...connect], after, products),
    ...(!pair.before && isSuccessor
      ? consentToMove(discounted.gained, Boolean(wasPaid) !== Boolean(is.isPaid))
      : await consentToUpgrade(pair, reading, gains)),
    notes: [...notes, ...((await platformOf(platform).load()).notesOn?.(power) ?? [])],
  };
}

/** A `base-url` is a gain only when an existing app changes servers, and not for a Forge app's first Connect remote. */
function asServerChange(grant: Grant, { before, platform }: Reading): Grant[] {
  if (!isReadable(before)) return [];
  const origins = originsOf(before);
  if (origins.length === 0) return platform === 'forge' ? [] : [grant];
  return [withOldServers(grant, origins)];
}

function withOldServers(grant: Grant, origins: string[]): Grant {
  const was = `The server was ${enumerate(origins.slice(0, 3), 'or')}.`;
  return { ...grant, note: grant.note ? `${grant.note} ${was}` : was };
}

/** The `base-url` gains of a manifest that takes a Connect app to another server, unless that remote is a gain itself. */
function serverChangesInMove(added: Grant[], gains: Grant[], connect: Holder[]): Grant[] {
  const earlier = connect.flatMap(({ grants }) => grants).filter(isRealServer);
  const isReportedAsRemote = (server: Grant): boolean =>
    gains.some((gain) => gain.name === `remote:${serverOf(server)}` && gain.severity !== 'low');
  const moves = earlier.length > 0 ? gained(earlier, added.filter(isRealServer)) : [];
  return moves
    .filter((grant) => !isReportedAsRemote(grant))
    .map((grant) => withOldServers(grant, originsOf({ grants: earlier })));
}

function originsOf({ grants }: Pick<Power, 'grants'>): string[] {
  return unique(grants.filter(({ kind }) => kind === 'base-url').map((server) => quote(serverOf(server))));
}
