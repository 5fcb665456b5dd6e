// What Connect descriptors have in common, whatever the product.
import { entriesAt, maps, type Node } from '../syntax/tree.ts';
import { connectFormat } from './connect/format.ts';
import { besideOwnServer, CONNECT_POWERS } from './connect/powers.ts';
import { type ConsentReason, changedIdentity } from './consent.ts';
import type { Power, Upgrade } from './platform.ts';
import { grantsOf } from './powers.ts';
import { switchedOn } from './sites.ts';

/** Adds the app's other powers to what its scopes amount to. */
export function withConnectBasics(descriptor: Node, power: Power): Power {
  return {
    ...power,
    grants: [...power.grants, ...besideOwnServer(grantsOf(CONNECT_POWERS, descriptor, undefined))],
    powerKeys: { names: ['scopes', 'baseUrl'], maps: maps(descriptor) },
    isPaid: switchedOn(descriptor, 'enableLicensing') !== undefined,
    scopesLine: entriesAt(descriptor).findLast((entry) => entry.key === 'scopes')?.line,
  };
}

/** `forScopes` says what more scopes mean for the installations that there are. */
export function connectConsent(upgrade: Upgrade, forScopes: ConsentReason): ConsentReason[] {
  const hasMoreScopes = upgrade.gained.some(({ kind }) => kind === 'scope');
  return [...changedIdentity(upgrade, 'key', connectFormat.isPlaceholderKey), ...(hasMoreScopes ? [forScopes] : [])];
}
