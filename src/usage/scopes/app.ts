// An app as the usage analysis sees it: a readable descriptor, its scopes, and its platform's table of requirements.
import { scopesIn } from '../../analysis/diff.ts';
import { isReadable, readPair } from '../../analysis/reading.ts';
import type { Descriptor } from '../../descriptors/descriptor.ts';
import { platformOf } from '../../platforms/index.ts';
import type { Needs } from '../../platforms/needs.ts';
import type { Holder } from '../../platforms/reach.ts';
import { Unreadable } from '../../syntax/limits.ts';
import type { Node } from '../../syntax/tree.ts';

export interface App extends Holder {
  descriptor: Descriptor;
  tree: Node;
  needs: Needs;
  /** Its list of scopes could not be read in full, so no scope can be called missing. */
  hasUnknownScopes: boolean;
  /** The scopes that are declared with `allowImpersonation`. */
  impersonating: ReadonlySet<string>;
}

/** Nothing for one that cannot be read, or whose platform has no code of its own. */
export async function appOf(descriptor: Descriptor, earlier?: Descriptor): Promise<App | undefined> {
  const { platform, product, after } = await readPair({ before: earlier, after: descriptor });
  const needs = await platformOf(platform).needs?.();
  const { tree } = descriptor;
  if (!needs || !isReadable(after) || tree instanceof Unreadable) return undefined;
  const hasUnknownScopes = after.problems.some(({ rule }) => rule === 'dynamic-scopes' || rule === 'unknown-platform');
  const impersonation = after.grants.filter(({ kind }) => kind === 'impersonate');
  const impersonating = new Set(impersonation.map(({ name }) => name.replace('impersonate:', '')));
  return {
    descriptor,
    tree,
    needs,
    platform,
    product,
    grants: scopesIn(after.grants),
    hasUnknownScopes,
    impersonating,
  };
}
