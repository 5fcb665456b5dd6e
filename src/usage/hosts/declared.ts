// The addresses that a manifest allows, in the form in which uses are compared with them.
import { placeOf } from '../../analysis/places.ts';
import { isReadable, readPair } from '../../analysis/reading.ts';
import { uniqueBy } from '../../model/lists.ts';
import type { Place } from '../../model/place.ts';
import { ALL_KINDS, type EgressKind } from '../../platforms/forge/egress.ts';
import { partsNotRead } from '../../platforms/forge/needs.ts';
import { hasPlaceholder, parseAddress } from '../../platforms/origin.ts';
import type { App } from '../scopes/app.ts';
import { includesHost, type Target } from './host-use.ts';

export interface Allowed {
  /** A host or a pattern, without its port. */
  host: string;
  path: string;
}

export interface DeclaredAddress extends Allowed {
  /** The name of its grant. */
  name: string;
  /** Absent for a list whose uses are not looked for. */
  kind?: EgressKind;
  /** Its host is left for a build or a deploy to fill in. */
  isUnknown: boolean;
  place: Place;
}

export interface Declared {
  addresses: DeclaredAddress[];
  /** The app's remotes, for which Forge may not ask for an entry. */
  remotes: Allowed[];
  /** The manifest may allow more than it shows, so no host can be called missing. */
  isOpen: boolean;
}

export async function declaredIn({ descriptor, tree, hasUnknownScopes }: App): Promise<Declared> {
  const { after } = await readPair({ after: descriptor });
  const all = isReadable(after) ? after.grants : [];
  const grants = all.filter(({ kind }) => kind === 'egress');
  const isConfigurable = grants.some(({ name }) => name === 'egress:configurable');
  const addresses = uniqueBy(grants, ({ name }) => name).flatMap(({ name, line }): DeclaredAddress[] => {
    const [, list, address] = /^egress:([^:]*):(.*)$/s.exec(name) ?? [];
    if (address === undefined) return [];
    const allowed = allowedBy(address);
    const kind = ALL_KINDS.find((each) => each === list);
    // A function's requests are checked by their host alone.
    const path = kind === 'backend' ? '' : allowed.path;
    const isUnknown = hasPlaceholder(allowed.host) || !/^\*$|\.|^localhost$/.test(allowed.host);
    return [{ ...allowed, path, name, kind, isUnknown, place: placeOf(descriptor, line) }];
  });
  return {
    addresses: addresses.sort((a, b) => a.place.line - b.place.line),
    remotes: all
      .filter(({ name }) => name.startsWith('remote:'))
      .map(({ name }) => allowedBy(name.replace('remote:', ''))),
    isOpen: hasUnknownScopes || isConfigurable || partsNotRead(tree).some(({ line }) => line === tree.line),
  };
}

export function allowedBy(address: string): Allowed {
  const { host, path } = parseAddress(address);
  return { host: host.replace(/:(\d+|\*)$/, ''), path: path.replace(/\*$/, '') };
}

/** Whether an entry is sure to allow a URL. */
export function allows({ host, path }: Allowed, target: Target): boolean {
  return includesHost(host, target.host) && (path === '/' || target.path.startsWith(path));
}

/** Whether an entry and a URL can have a host in common. */
export function overlaps({ host }: Allowed, target: Target): boolean {
  return includesHost(host, target.host) || includesHost(target.host, host);
}
