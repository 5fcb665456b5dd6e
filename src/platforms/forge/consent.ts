// Which changes to a manifest make a major version, and which of those an admin must accept.
// Atlassian's server decides, so all of this is only likely.
import { unique } from '../../model/lists.ts';
import type { ConsentEffect } from '../../model/report.ts';
import { enumerateSome, quote } from '../../model/text.ts';
import { textsAt } from '../../syntax/tree.ts';
import { type ConsentReason, changedIdentity } from '../consent.ts';
import type { Upgrade } from '../platform.ts';
import { hasUnknownScopes } from '../scope-list.ts';
import { isPlaceholderId } from './signs.ts';
import { type Term, type Topic, termsOf } from './terms.ts';

interface MajorChange {
  /** The reason, given the names of what it is about. */
  say(names: string): string;
  /** `permission` is a privilege that can wait for approval while the code rolls out, where the app opts in to that. */
  kind: 'permission' | 'privilege' | 'no-privilege';
}

const MAJOR_CHANGES: Record<Topic, MajorChange> = {
  permission: { kind: 'permission', say: (names) => `It adds ${names}.` },
  facility: { kind: 'privilege', say: (names) => `It starts to use ${names}.` },
  lostScope: { kind: 'no-privilege', say: (names) => `It removes ${names}.` },
  address: { kind: 'permission', say: (names) => `It adds egress to ${names}.` },
  category: { kind: 'no-privilege', say: (names) => `It changes the egress category of ${names}.` },
  configurableEgress: { kind: 'permission', say: () => 'It makes egress configurable.' },
  userData: { kind: 'permission', say: (names) => `It now sends end users' data to ${names}.` },
  remote: { kind: 'permission', say: (names) => `It adds a remote, or changes the URL of one: ${names}.` },
  configurableRemote: { kind: 'permission', say: (names) => `It makes the remote ${names} configurable.` },
  endpoint: { kind: 'no-privilege', say: (names) => `It adds, changes or removes the endpoint ${names}.` },
  endpointToken: { kind: 'permission', say: (names) => `It sends a new token through the endpoint ${names}.` },
  dynamicTrigger: { kind: 'privilege', say: (names) => `It has a new dynamic web trigger, ${names}.` },
  licensing: { kind: 'privilege', say: () => 'It switches licensing on.' },
  provider: { kind: 'permission', say: (names) => `It adds the provider ${names}.` },
  lostProvider: { kind: 'no-privilege', say: (names) => `It removes the provider ${names}.` },
  clientId: { kind: 'no-privilege', say: (names) => `It changes the client id of ${names}.` },
};

const MAX_NAMES = 5;

export function forgeConsent(upgrade: Upgrade): ConsentReason[] {
  const changes = changedTerms(upgrade);
  const rollsOutFirst = textsAt(upgrade.after.tree, 'permissions', 'enforcement').some(
    ({ value }) => value === 'app-managed',
  );
  const effects: Record<MajorChange['kind'], ConsentEffect> = {
    permission: rollsOutFirst ? 'permissions-wait' : 'approval',
    privilege: 'approval',
    'no-privilege': 'bulk-upgrade',
  };
  const reasons = Object.entries(MAJOR_CHANGES).flatMap(([topic, { say, kind }]) => {
    const labels = unique(changes.filter((change) => change.topic === topic).map(({ label }) => label));
    if (labels.length === 0) return [];
    return { text: say(enumerateSome(labels.sort().map(quote), MAX_NAMES)), effect: effects[kind] };
  });
  return [
    ...changedIdentity(upgrade, 'app.id', isPlaceholderId),
    ...changedIdentity(upgrade, 'app.connect.key'),
    ...reasons,
  ];
}

function changedTerms({ before, after }: Upgrade): { topic?: Topic; label: string }[] {
  const [was, is] = [termsOf(before), termsOf(after)];
  const [had, has] = [new Set(was.map(({ id }) => id)), new Set(is.map(({ id }) => id))];
  const isInBoth = (id: string | undefined): boolean => id === undefined || (had.has(id) && has.has(id));
  const isReplacement = ({ replaces }: Term): boolean =>
    replaces !== undefined && had.has(replaces) && !has.has(replaces);
  const added = is.filter((term) => !had.has(term.id) && isInBoth(term.partOf) && !isReplacement(term));
  // What seems to be removed may still be in a part that cannot be read.
  const isPartlyUnknown = hasUnknownScopes(after.scopeLists) || Boolean(after.unknownSections?.length);
  const removed = isPartlyUnknown ? [] : was.filter((term) => !has.has(term.id) && isInBoth(term.partOf));
  return [
    ...added.map(({ whenAdded, label }) => ({ topic: whenAdded, label })),
    ...removed.map(({ whenRemoved, label }) => ({ topic: whenRemoved, label })),
  ];
}
