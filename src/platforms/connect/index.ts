import { lookup } from '../../syntax/tree.ts';
import type { ConsentReason } from '../consent.ts';
import type { Platform, Reader, Upgrade } from '../platform.ts';
import { readScopeList } from '../scope-list.ts';
import { connectFormat, END_OF_CONNECT } from './format.ts';
import { connectScopes, connectScopesOf } from './scopes.ts';
import { connectConsent, withConnectPowers } from './shared.ts';
import { connectSigns } from './signs.ts';

const reader: Reader = {
  catalogue: connectScopes,
  describe: (scope) => connectScopes.get(scope),
  read(descriptor, product) {
    const rules = { describe: reader.describe, catalogue: connectScopesOf(product), spell };
    return withConnectPowers(descriptor, readScopeList(lookup(descriptor, 'scopes'), rules));
  },
  consent,
};

export const connect: Platform = {
  id: 'connect',
  title: 'Jira or Confluence Connect',
  format: connectFormat,
  signs: connectSigns,
  scopeNames: connectScopes.names,
  needs: async () => (await import('./needs.ts')).needs,
  supportEnds: END_OF_CONNECT,
  load: async () => reader,
};

function consent(upgrade: Upgrade): ConsentReason[] {
  const { before, after } = upgrade;
  const approval = (text: string): ConsentReason => ({ text, effect: 'approval' });
  const reasons = connectConsent(
    upgrade,
    approval("Existing installations get new scopes once each site's admin approves them."),
  );
  if (after.isPaid && !before.isPaid)
    reasons.push(approval("It goes from free to paid, which each site's admin must approve."));
  if (apiVersionOf(before) !== apiVersionOf(after))
    reasons.push(approval("It changes `apiVersion`, which each site's admin must likely approve."));
  return reasons;
}

/** Connect takes a missing `apiVersion` as 1. */
function apiVersionOf({ tree }: Upgrade['before']): string {
  return lookup(tree, 'apiVersion')
    .map((version) => ('value' in version && version.type !== 'dynamic' ? String(version.value) : '1'))
    .join();
}

function spell(written: string): string | undefined {
  const name = written.toUpperCase();
  return name === 'NONE' ? undefined : name;
}
