// Reads a Forge manifest into grants, and into the facts that the rules judge.
import { quote } from '../../model/text.ts';
import { Unreadable } from '../../syntax/limits.ts';
import { choice, type Dynamic, descendants, isEmpty, lookup, type Node, text, type Value } from '../../syntax/tree.ts';
import { discountOwnServer } from '../connect/powers.ts';
import { lineIfEnabled, matchPath } from '../path-query.ts';
import type { Power, Reader } from '../platform.ts';
import { grantsOf } from '../power-table.ts';
import { readScopeList } from '../scope-list.ts';
import { badgeBlockers } from './badge.ts';
import { forgeConsent } from './consent.ts';
import { unknownFields } from './known-fields.ts';
import { addressTexts, isContentKeyword, ManifestAddresses } from './manifest-addresses.ts';
import { EGRESS_LISTS, FORGE_POWERS } from './powers.ts';
import { describeForgeScope, forgeScopes } from './scopes.ts';

/** The maps that hold permissions. If one of them is unknown or is not a map, the permissions in it cannot be seen. */
const SECTIONS = [
  ['permissions'],
  ['permissions', 'external'],
  ['permissions', 'external', 'fetch'],
  ['permissions', 'content'],
];
const OVERRIDABLE = /^(permissions|modules|remotes|providers|services)$/;

export const reader: Reader = {
  catalogue: forgeScopes,
  describe: describeForgeScope,
  consent: ({ before, after, gained }) =>
    forgeConsent({
      before: { ...before, tree: withOverrides(before.tree) },
      after: { ...after, tree: withOverrides(after.tree) },
      gained,
    }),
  read(written) {
    const manifest = withOverrides(written);
    const addresses = new ManifestAddresses(manifest);
    const sections = unknownSections(manifest);
    const { grants, scopeLists } = readScopeList(lookup(manifest, 'permissions', 'scopes').map(asList), reader);
    // A variable's default does not say what is deployed, but editing it does change the value.
    const withDefault = (value: Dynamic): Dynamic => ({
      ...value,
      identity: `${value.identity} ${addresses.withDefaults(value.identity)}`,
    });
    return {
      grants: [...grants, ...discountOwnServer(grantsOf(FORGE_POWERS, manifest, addresses))],
      scopeLists: scopeLists.map((list) => ({ ...list, unknownItems: list.unknownItems.map(withDefault) })),
      unknownSections: sections.map(withDefault),
      unknownFields: unknownFields(manifest),
      keywordsAsAddresses: keywordsAsAddresses(manifest),
      isPaid: lineIfEnabled(manifest, 'app.licensing.enabled') !== undefined,
      badgeBlockers: badgeBlockers(manifest, addresses),
      powerKeys: {
        names: ['permissions', 'scopes', 'baseUrl'],
        maps: descendants(written).filter((value) => value.type === 'map'),
      },
    };
  },
};

/** Scopes may also be written as a map from each scope to its options. */
function asList(value: Value): Value {
  if (value.type !== 'map') return value;
  const items = value.entries.map((entry) => (entry.key === undefined ? entry.value : text(entry.key, entry.line)));
  return { type: 'list', items, line: value.line };
}

/** Makes each piece under `overrides` an alternative to the manifest, since any of them may be deployed. */
function withOverrides(manifest: Node): Node {
  const parts = matchPath(manifest, 'overrides')
    .flatMap(({ value }) => descendants(value))
    .flatMap((value) =>
      value.type === 'map' ? { ...value, entries: value.entries.filter(({ key = '' }) => OVERRIDABLE.test(key)) } : [],
    )
    .filter(({ entries }) => entries.length > 0);
  return choice([manifest, ...parts], manifest.line);
}

function keywordsAsAddresses(manifest: Node): Power['keywordsAsAddresses'] {
  return EGRESS_LISTS.flatMap((path) => matchPath(manifest, path)).flatMap(({ type, value: entry }) =>
    addressTexts(entry)
      .filter(({ value }) => isContentKeyword(value))
      .map(({ value, line }) => ({ keyword: value, list: type, line })),
  );
}

function unknownSections(manifest: Node): Dynamic[] {
  return SECTIONS.flatMap((path) =>
    lookup(manifest, ...path).flatMap((value) => {
      if (value.type === 'dynamic') return value;
      if (value.type === 'map') {
        const unknown = value.entries.filter((entry) => entry.key === undefined).map((entry) => entry.value);
        return unknown.filter((part) => part.type === 'dynamic');
      }
      if (isEmpty(value) || (value.type === 'list' && value.items.length === 0)) return [];
      throw new Unreadable(
        `${quote(path.join('.'))} is not a map of keys to values. Check the indentation and the dashes under it.`,
        value.line,
      );
    }),
  );
}
