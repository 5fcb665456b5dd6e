// What the usage analysis concludes about the addresses that a Forge app may reach.
import type { Evidence, Need } from './grant.ts';
import { groupBy, unique } from './lists.ts';
import type { Place } from './place.ts';
import type { ListEdit } from './problem.ts';

/** Whether the app needs one of the addresses under `permissions.external`. */
export interface HostUsage {
  /** The name of its grant, such as `egress:backend:api.example.com`. */
  name: string;
  need: Need;
  /** For a used address, the lines that reach it. For an unknown one, those that may. */
  evidence: Evidence[];
  /** For a used wildcard whose uses are all known, their hosts. */
  narrower?: string[];
  declaration: Place;
}

/** A line that reaches a host which the manifest does not allow for that kind of use. */
export interface MissingHost extends Evidence {
  /** The name of the grant that the app lacks. */
  name: string;
  /** What to add, and the path of the list to add it to. */
  address: string;
  list: readonly string[];
  /** The path of another list that has the host. */
  listedUnder?: readonly string[];
}

export interface UsageOfHosts {
  hosts: HostUsage[];
  missingHosts: MissingHost[];
}

/** One edit for each list that lacks a host. */
export function editsAdding(missing: MissingHost[]): (Omit<ListEdit, 'add'> & { add: string[] })[] {
  return [...groupBy(missing, ({ list }) => list.join('.')).values()].map((hosts) => ({
    path: hosts[0].list,
    add: unique(hosts.map(({ address }) => address)),
    remove: [],
  }));
}
