// What Connect descriptors have in common, whatever the product.
import { entriesAt, maps, type Node } from '../../syntax/tree.ts';
import { type ConsentReason, changedIdentity } from '../consent.ts';
import { lineIfEnabled } from '../path-query.ts';
import type { Power, Upgrade } from '../platform.ts';
import { grantsOf } from '../power-table.ts';
import { connectFormat } from './format.ts';
import { CONNECT_POWERS, discountOwnServer } from './powers.ts';

/** Adds what the descriptor grants besides its scopes. */
export function withConnectPowers(descriptor: Node, power: Power): Power {
  return {
    ...power,
    grants: [...power.grants, ...discountOwnServer(grantsOf(CONNECT_POWERS, descriptor, undefined))],
    powerKeys: { names: ['scopes', 'baseUrl'], maps: maps(descriptor) },
    isPaid: lineIfEnabled(descriptor, 'enableLicensing') !== undefined,
    scopesLine: entriesAt(descriptor).findLast((entry) => entry.key === 'scopes')?.line,
  };
}

/** `forScopes` says what a gained scope means for the existing installations. */
export function connectConsent(upgrade: Upgrade, forScopes: ConsentReason): ConsentReason[] {
  const hasMoreScopes = upgrade.gained.some(({ kind }) => kind === 'scope');
  return [...changedIdentity(upgrade, 'key', connectFormat.isPlaceholderKey), ...(hasMoreScopes ? [forScopes] : [])];
}
