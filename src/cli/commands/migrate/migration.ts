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
import { caller, currentOperations, type Holder, openedOperations } from '../../../platforms/reach.ts';
import type { Product } from '../../../platforms/signs.ts';
import { Unreadable } from '../../../syntax/limits.ts';

export interface Migration {
  path: string;
  key: string | null;
  product: Product;
  scopes: { name: string; from: string; basis: Counterpart['basis']; inferred?: true; need?: Need }[];
  /** The OAuth scopes for the same power, for an app that leaves Connect's modules behind. */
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

/** The Forge scopes that match a Connect descriptor. Forge implies nothing, so every effective scope is spelled out. */
export async function migrate(descriptor: Descriptor): Promise<Migration> {
  const { path } = descriptor;
  const reading = await readPair({ after: descriptor });
  const { after: power, platform } = reading;
  if (platform === 'forge')
    throw new AuditError(`${quote(path)} is a Forge manifest already. Name a Connect descriptor.`);
  if (!platformOf(platform).supportEnds)
    throw new AuditError(`${quote(path)} is for ${platformOf(platform).title}. Name a Connect descriptor.`);
  if (!power || power instanceof Unreadable)
    throw new AuditError(`Cannot read ${quote(path)}, line ${power?.line}. ${power?.message}`);
  const hiding = power.problems.find(({ rule }) => rule === 'unknown-platform');
  if (hiding) throw new AuditError(`Cannot migrate ${quote(path)}. ${hiding.message}`);

  const product = platform === 'bitbucket-connect' ? 'bitbucket' : (reading.product ?? 'jira');
  const held = scopesIn(power.grants).reverse();
  const rows = held.flatMap(({ name, inferred }) =>
    counterpartsOf(name, product).map(({ forge, basis }) => ({ name: forge, from: name, basis, inferred })),
  );
  const { catalogue } = await platformOf('forge').load();
  const scopes = rows
    .filter(({ basis }) => basis !== 'documented')
    .sort((a, b) => catalogue.names.indexOf(a.name) - catalogue.names.indexOf(b.name));
  // The likely scopes are in the block, so both sides are taken to hold them.
  const old: Holder = { platform, product, grants: held.map((grant) => ({ ...grant, inferred: undefined })) };
  const documented = rows.filter(({ basis }) => basis === 'documented').map(({ name }) => name);
  const oauthScopes = product === 'confluence' ? await derivedScopes(old, product) : documented;
  // The renamed scopes open just what Connect's did, so it is the OAuth scopes that are worth comparing.
  const compared = product === 'bitbucket' ? scopes.map(({ name }) => name) : oauthScopes;
  const moved: Holder = { platform: 'forge', grants: catalogue.effective(compared.map((name) => ({ name, line: 1 }))) };
  const warnings = power.problems
    .filter(({ severity }) => severity === 'critical')
    .map(({ line, message }) => `Line ${line}: ${message}`);
  if (product !== 'bitbucket' && !reading.product)
    warnings.push('Nothing shows its product, so this is for Jira. For Confluence, add `--platform confluence`.');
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

/** The `Current` scopes that open nothing which takes a higher Connect level than the app has. */
async function derivedScopes(app: Holder, product: Product): Promise<string[]> {
  const can = caller(app, product, true);
  const needs = (await currentOperations(product))
    .filter(({ connect }) => connect?.length)
    .map((operation) => ({
      scopes: operation.oauth.find(({ state }) => state === 'Current')?.scopes ?? [],
      isOpen: can(operation),
    }));
  // An operation that both reads and changes stays closed when only the scope that changes is left out.
  const closing = (scopes: string[]): string[] => (scopes.some(changesThings) ? scopes.filter(changesThings) : scopes);
  const beyond = new Set([
    ...needs.flatMap(({ scopes, isOpen }) => (isOpen ? [] : closing(scopes))),
    ...WITHOUT_COUNTERPART,
  ]);
  const used = unique(needs.flatMap(({ scopes, isOpen }) => (isOpen ? scopes : [])));
  return used.filter((scope) => !beyond.has(scope)).sort();
}
