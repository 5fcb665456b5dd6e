import { scopesIn } from '../../../analysis/diff.ts';
import { readPair } from '../../../analysis/reading.ts';
import type { Descriptor } from '../../../descriptors/descriptor.ts';
import { AuditError } from '../../../model/errors.ts';
import type { Evidence, Need } from '../../../model/grant.ts';
import { unique } from '../../../model/lists.ts';
import { quote } from '../../../model/text.ts';
import { type Counterpart, counterpartsOf, WITHOUT_COUNTERPART } from '../../../platforms/counterparts.ts';
import { platformOf } from '../../../platforms/index.ts';
import { changesThings } from '../../../platforms/operations.ts';
import { canCall, currentOperations, type Holder, openedOperations } from '../../../platforms/reach.ts';
import type { Product } from '../../../platforms/signs.ts';
import { Unreadable } from '../../../syntax/limits.ts';

export interface Migration {
  path: string;
  key: string | null;
  product: Product;
  scopes: { name: string; from: string; basis: Counterpart['basis']; inferred?: true; need?: Need }[];
  /** The OAuth scopes that give the same power, for an app that stops using Connect's modules. */
  oauthScopes: string[];
  /** Those of them that the app's code would not use. */
  unusedOauthScopes?: string[];
  noCounterpart: string[];
  /** The app's own calls that Forge cannot make. */
  blockedCalls?: Evidence[];
  /** The operations that the move adds, and that it loses. On Jira and Confluence, that is the move to `oauthScopes`. */
  opens: string[];
  closes: string[];
  warnings: string[];
}

/** The Forge scopes that match a Connect descriptor. No Forge scope implies another, so implied scopes are listed too. */
export async function migrationOf(descriptor: Descriptor): Promise<Migration> {
  const { path } = descriptor;
  const reading = await readPair({ after: descriptor });
  const { after: power, platform } = reading;
  if (platform === 'forge')
    throw new AuditError(`${quote(path)} is a Forge manifest already. Name a Connect descriptor.`);
  if (!platformOf(platform).supportEnds)
    throw new AuditError(`${quote(path)} is for ${platformOf(platform).title}. Name a Connect descriptor.`);
  if (!power || power instanceof Unreadable)
    throw new AuditError(`Cannot read ${quote(path)}, line ${power?.line}. ${power?.message}`);
  const unknownPlatform = power.problems.find(({ rule }) => rule === 'unknown-platform');
  if (unknownPlatform) throw new AuditError(`Cannot migrate ${quote(path)}. ${unknownPlatform.message}`);

  const product = platform === 'bitbucket-connect' ? 'bitbucket' : (reading.product ?? 'jira');
  const held = scopesIn(power.grants).reverse();
  const rows = held.flatMap(({ name, inferred }) =>
    counterpartsOf(name, product).map(({ forge, basis }) => ({ name: forge, from: name, basis, inferred })),
  );
  const { catalogue } = await platformOf('forge').load();
  const scopes = rows
    .filter(({ basis }) => basis !== 'documented')
    .sort((a, b) => catalogue.names.indexOf(a.name) - catalogue.names.indexOf(b.name));
  // Scopes that are only likely implied are printed too, so they count as held before and after the move.
  const old: Holder = { platform, product, grants: held.map((grant) => ({ ...grant, inferred: undefined })) };
  const documented = rows.filter(({ basis }) => basis === 'documented').map(({ name }) => name);
  const oauthScopes = product === 'confluence' ? await derivedScopes(old, product) : documented;
  // On Jira and Confluence the renamed scopes allow exactly what Connect's did, so only the OAuth scopes are compared.
  const compared = product === 'bitbucket' ? scopes.map(({ name }) => name) : oauthScopes;
  const moved: Holder = { platform: 'forge', grants: catalogue.effective(compared.map((name) => ({ name, line: 1 }))) };
  const warnings = power.problems
    .filter(({ severity }) => severity === 'critical')
    .map(({ line, message }) => `Line ${line}: ${message}`);
  if (product !== 'bitbucket' && !reading.product)
    warnings.push(
      'The descriptor does not show its product, so Jira is assumed. For Confluence, add `--platform confluence`.',
    );
  return {
    path,
    key: descriptor.key?.value ?? null,
    product,
    scopes,
    oauthScopes,
    noCounterpart: held
      .filter(
        ({ name, via }) => counterpartsOf(name, product).length === 0 && (product === 'bitbucket' || via.length === 0),
      )
      .map(({ name }) => name)
      .sort(),
    opens: await openedOperations([old], moved, [product]),
    closes: await openedOperations([moved], old, [product]),
    warnings,
  };
}

/** The OAuth scopes of the operations that the app can call, without those that would also allow one that it cannot. */
async function derivedScopes(app: Holder, product: Product): Promise<string[]> {
  const isCallable = canCall(app, product, true);
  const operations = (await currentOperations(product))
    .filter(({ connect }) => connect?.length)
    .map((operation) => ({
      scopes: operation.oauth.find(({ state }) => state === 'Current')?.scopes ?? [],
      isCallable: isCallable(operation),
    }));
  // To keep out an operation that takes a read scope and a write scope, it is enough to leave out the write scope.
  const scopesToLeaveOut = (scopes: string[]): string[] =>
    scopes.some(changesThings) ? scopes.filter(changesThings) : scopes;
  const excluded = new Set([
    ...operations.flatMap(({ scopes, isCallable }) => (isCallable ? [] : scopesToLeaveOut(scopes))),
    ...WITHOUT_COUNTERPART,
  ]);
  const used = unique(operations.flatMap(({ scopes, isCallable }) => (isCallable ? scopes : [])));
  return used.filter((scope) => !excluded.has(scope)).sort();
}
