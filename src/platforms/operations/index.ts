// Which calls of Bitbucket's API a set of scopes opens. The table is loaded on demand.
import type { Grant, PlatformId } from '../../model/grant.ts';

/** An operation needs all scopes of its platform's list. `null` says that the platform cannot call it. */
export interface Operation {
  call: string;
  connect: string[] | null;
  forge: string[] | null;
}

export interface Holder {
  platform: PlatformId;
  grants: readonly Grant[];
}

export async function loadOperations(): Promise<{ date: string; operations: Operation[] }> {
  return (await import('./table.json', { with: { type: 'json' } })).default;
}

export function scopesNeeded(operation: Operation, platform: PlatformId): string[] | null {
  return platform === 'connect' ? null : operation[platform === 'forge' ? 'forge' : 'connect'];
}

export function reachesBitbucket({ platform, grants }: Holder): boolean {
  return grants.some(
    ({ kind, name }) => kind === 'scope' && (platform === 'bitbucket-connect' || name.endsWith(':bitbucket')),
  );
}

/** The calls that `after` can make and `before` could not. As with gains, a likely scope may add one but hides none. */
export async function openedOperations(before: Holder, after: Holder): Promise<string[]> {
  const { operations } = await loadOperations();
  const tests = [true, false].map((likely) => [caller(before, likely), caller(after, likely)] as const);
  return operations
    .filter((operation) => tests.some(([could, can]) => can(operation) && !could(operation)))
    .map(({ call }) => call);
}

function caller({ platform, grants }: Holder, likely: boolean): (operation: Operation) => boolean {
  const held = new Set(grants.filter((grant) => likely || !grant.inferred).map((grant) => grant.name));
  return (operation) => scopesNeeded(operation, platform)?.every((scope) => held.has(scope)) ?? false;
}
