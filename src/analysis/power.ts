// What an app gains, loses and carries over, and whether its sites must consent.
import type { Pair } from '../descriptors/descriptor.ts';
import type { Grant } from '../model/grant.ts';
import { unique } from '../model/lists.ts';
import type { AppReport } from '../model/report.ts';
import { enumerate, quote } from '../model/text.ts';
import { platformOf } from '../platforms/index.ts';
import type { Power } from '../platforms/platform.ts';
import { type Holder, openedOperations, productsReached } from '../platforms/reach.ts';
import { consentToMove, consentToUpgrade } from './consent.ts';
import { gained, lost, ordered, scopesIn } from './diff.ts';
import { weigh } from './familiar.ts';
import { isReadable, type Reading, readable } from './reading.ts';
import { connectPast, type FindApps } from './succession.ts';

export type { FindApps };

export type PowerChange = Pick<
  AppReport,
  'gained' | 'lost' | 'carried' | 'succeeds' | 'operations' | 'consent' | 'consentEffect' | 'notes'
>;

export const NO_CHANGE: PowerChange = { gained: [], lost: [], operations: [], consent: [], notes: [] };

export async function powerChange(pair: Pair, reading: Reading, findApps?: FindApps): Promise<PowerChange> {
  const { platform, product } = reading;
  const [was, is] = [readable(reading.before), readable(reading.after)];
  const added = gained(was.grants, is.grants);
  const gains = added.flatMap((grant) => (grant.kind === 'base-url' ? moved(grant, reading) : grant));
  // A scope that goes without saying was there all along.
  const before = {
    platform,
    product,
    grants: [...was.grants, ...scopesIn(is.grants).filter((scope) => scope.isRedundant)],
  };
  const after = { platform, product, grants: is.grants };
  const own = isReadable(reading.before) ? before : undefined;
  const { connect, succeeds, wasPaid, notes } = await connectPast(
    pair,
    { gains: added, was: was.grants, is: is.grants },
    findApps,
  );
  const weighed = await weigh(gains, is.grants, { own, connect });
  const power = [...weighed.gained, ...(succeeds ? rehosted(added, weighed.gained, connect) : [])];
  const isSuccessor = succeeds !== undefined && (!pair.before || weighed.carried.length > 0);
  const products = productsReached({ platform, product, grants: gains });
  return {
    gained: ordered(power),
    lost: lost(was.grants, is.grants).filter(({ kind }) => kind !== 'base-url'),
    carried: isSuccessor || weighed.carried.length > 0 ? weighed.carried : undefined,
    succeeds: isSuccessor ? succeeds : undefined,
    operations: await openedOperations([before, ...connect], after, products),
    ...(!pair.before && isSuccessor
      ? consentToMove(weighed.gained, Boolean(wasPaid) !== Boolean(is.isPaid))
      : await consentToUpgrade(pair, reading, gains)),
    notes: [...notes, ...((await platformOf(platform).load()).notesOn?.(power) ?? [])],
  };
}

/** Where an app is served from is news only when an existing app moves. A manifest that had no Connect half has not. */
function moved(grant: Grant, { before, platform }: Reading): Grant[] {
  if (!isReadable(before)) return [];
  const origins = originsOf(before);
  if (origins.length === 0) return platform === 'forge' ? [] : [grant];
  return [withOrigins(grant, origins)];
}

function withOrigins(grant: Grant, origins: string[]): Grant {
  const was = `It was ${enumerate(origins.slice(0, 3), 'or')}.`;
  return { ...grant, note: grant.note ? `${grant.note} ${was}` : was };
}

/** A manifest that takes a Connect app to another server. Where that remote is a gain itself, it says so already. */
function rehosted(added: Grant[], gains: Grant[], connect: Holder[]): Grant[] {
  const earlier = connect.flatMap(({ grants }) => grants).filter(isRealServer);
  const isSaid = ({ name }: Grant): boolean =>
    gains.some((gain) => gain.name === name.replace('base-url:', 'remote:') && gain.severity !== 'low');
  const moves = earlier.length > 0 ? gained(earlier, added.filter(isRealServer)) : [];
  return moves.filter((grant) => !isSaid(grant)).map((grant) => withOrigins(grant, originsOf({ grants: earlier })));
}

function isRealServer({ kind, severity }: Grant): boolean {
  return kind === 'base-url' && severity !== 'low';
}

function originsOf({ grants }: Pick<Power, 'grants'>): string[] {
  return unique(
    grants.filter(({ kind }) => kind === 'base-url').map(({ name }) => quote(name.slice('base-url:'.length))),
  );
}
