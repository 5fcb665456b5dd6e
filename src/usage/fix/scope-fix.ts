// The edit that turns an app's list of scopes into its smallest list.
import { formatOf } from '../../descriptors/formats.ts';
import type { ListEdit } from '../../model/problem.ts';
import type { AppUsage } from '../scopes/assess-app.ts';

export interface ScopeFix {
  edit: ListEdit & { add: string[] };
  /** The unused scopes that stay because removing them is not safe. */
  withheld: string[];
}

/** A Connect app's credentials can be used by code that is not in the repository, so it loses scopes only if `isUnsafe`. */
export function scopeFix({ descriptor, platform, grants, declared, suggested }: AppUsage, isUnsafe: boolean): ScopeFix {
  const path = formatOf(descriptor)?.paths.scopes ?? [];
  const needless = declared.filter((name) => !suggested.includes(name));
  if (platform !== 'forge' && !isUnsafe) {
    const add = suggested.filter((name) => !grants.some((grant) => grant.name === name));
    return { edit: { path, add, remove: [] }, withheld: needless };
  }
  // A Bitbucket descriptor without a list holds every scope, and none of them is written.
  const written = grants.filter(({ via }) => via.length === 0).map(({ name }) => name);
  const add = suggested.filter((name) => !written.includes(name));
  return { edit: { path, add, remove: needless }, withheld: [] };
}
