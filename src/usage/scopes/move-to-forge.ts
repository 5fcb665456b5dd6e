// What a Connect app's code would need on Forge.
import type { Evidence, Need } from '../../model/grant.ts';
import { uniqueBy } from '../../model/lists.ts';
import { counterpartsOf } from '../../platforms/counterparts.ts';
import { needs as forge } from '../../platforms/forge/needs.ts';
import { loadApi, type Operation } from '../../platforms/operations.ts';
import type { Product } from '../../platforms/signs.ts';
import { needsOf } from './assess.ts';
import type { AppUsage } from './assess-app.ts';
import { type Demand, demandAt } from './demand.ts';

export interface Move {
  /** Of each OAuth scope that was asked about. */
  needs: Map<string, Need>;
  /** The app's calls that no Forge app can make. */
  blockedCalls: Evidence[];
}

export async function moveOf({ demands, descriptor }: AppUsage, product: Product, scopes: string[]): Promise<Move> {
  const waysTo = ({ oauth }: Operation): string[][] => oauth.map((set) => set.scopes);
  const onForge = demands.flatMap((use): Demand[] => {
    const { operations, operation, file, line } = use;
    if (operations) {
      const more = (operation && forge.withOperation?.(operation)) || [];
      return [
        { ...use, candidates: operations.map((each) => ({ anyOf: waysTo(each) })) },
        ...more.map((requirement) => demandAt(requirement, file, line)),
      ];
    }
    // What replaces a webhook or a context parameter is the author's choice, and may need the same power.
    const counterparts = use.candidates
      .flatMap(({ anyOf }) => anyOf.flat())
      .flatMap((scope) => counterpartsOf(scope, product).map((row) => row.forge));
    return [{ ...use, confidence: 'possible', candidates: [{ anyOf: [counterparts] }] }];
  });
  const found = needsOf(onForge, {
    grants: scopes.map((name) => ({ kind: 'scope', name, severity: 'low', description: '', line: 1, via: [] })),
    implied: () => [],
    known: new Set((await loadApi(product)).operations.flatMap(waysTo).flat()),
    placeOf: ({ line }) => ({ file: descriptor.path, line }),
  });
  const blocked = demands.filter(
    ({ operation, operations }) => operation && operations?.every(({ oauth }) => oauth.length === 0),
  );
  return {
    needs: new Map(found.map(({ name, need }) => [name, need])),
    blockedCalls: uniqueBy(
      blocked.map(({ file, line, operation }) => ({ file, line, operation })),
      (call) => JSON.stringify(call),
    ),
  };
}
