// Pairs the OAuth clients of a change. A client has no key, and its list often moves or stands in several files, so each
// file is compared with the lists of the whole repository:
// - A list that the base had gains what it did not have itself.
// - A new list, a sample and a feature's requirement gain only what no list of the base had.
// - A scope is lost only when no list asks for it any more.
import { factsOf } from '../../codebase/facts.ts';
import { isSample } from '../../codebase/file-kinds.ts';
import { quote } from '../../model/text.ts';
import { bitbucketScopes } from '../../platforms/bitbucket/scopes.ts';
import type { Sides } from '../../sources/snapshot.ts';
import { Unreadable } from '../../syntax/limits.ts';
import { type Dynamic, type Text, textsAt } from '../../syntax/tree.ts';
import { type Descriptor, isOAuthClient, type OAuthList, type Pair, type Part } from '../descriptor.ts';
import { clientTree } from '../detect/oauth/index.ts';
import { SIGN_IN } from '../detect/oauth/signs.ts';
import { scopeValuesOf } from '../formats.ts';
import type { DescriptorReader } from '../reader.ts';
import { findApps } from '../search.ts';
import type { Versions } from './versions.ts';

/** A line that takes scopes from the environment or from settings. */
const READS_FROM_OUTSIDE =
  /scopes?\W{0,3}[:=].*?(?<![\w.])([\w.]*(?:environ|getenv|\benv\b|\bconfig\b|\bsettings\b)[\w.]*)/i;

/** The scopes that any list on each side asks for, with those that they imply. */
interface Requested {
  base: Set<string>;
  head: Set<string>;
}

/** `files` are the files that the change touches, and `apps` the other descriptors that it touches. */
export async function pairOAuthClients(
  files: Versions[],
  apps: Descriptor[],
  sides: Sides,
  reader: DescriptorReader,
): Promise<Pair[]> {
  const touched = files
    .map(({ before, after }): Pair => ({ before: before.find(isOAuthClient), after: after.find(isOAuthClient) }))
    .filter(({ before, after }) => before ?? after);
  const paths = new Set(touched.flatMap(({ after }) => after?.path ?? []));
  const isAnyChanged = touched.some(({ before, after }) => contentOf(before) !== contentOf(after));
  if (!isAnyChanged) return touched;

  const changedPaths = new Set(sides.files.map(({ after }) => after));
  const isUntouched = (path: string): boolean => !paths.has(path) && !changedPaths.has(path);
  const isSearched = sides.base !== undefined && !reader.selection.isExplicit;
  const others = isSearched ? await findApps(sides.head, reader, isUntouched) : { apps: [], oauthClients: [] };
  const allApps = [...apps, ...others.apps].filter(({ isFixture }) => !isFixture);
  const isClient = (client: Descriptor | undefined): client is Descriptor =>
    client !== undefined &&
    (reader.selection.declaredPlatformOf(client.path) !== undefined || !onlyDescribes(client, allApps));
  const pairs = touched.filter(({ before, after }) => isClient(after ?? before));
  const audited = pairs.map(({ after }) => after).filter((client) => !reader.selection.isIgnored(client?.path ?? ''));
  const requested = {
    base: scopeNamesIn([...pairs.map(({ before }) => before), ...others.oauthClients.filter(isClient)]),
    head: scopeNamesIn([...audited, ...others.oauthClients.filter(isClient)]),
  };
  return Promise.all(
    pairs.map(async (pair) => comparable(await withUnknownSource(pair, requested, sides, reader), requested)),
  );
}

function contentOf(client: Descriptor | undefined): string | undefined {
  return JSON.stringify(client?.oauthLists?.map(({ name, scopes }) => [name, scopes.map(({ value }) => value)]));
}

function scopesOf(client: Descriptor | undefined): Text[] {
  return client?.oauthLists?.flatMap(({ scopes }) => scopes) ?? [];
}

function withImplied(scopes: Text[]): Set<string> {
  return new Set(scopes.flatMap(({ value }) => [value, ...bitbucketScopes.implied(value)]));
}

function scopeNamesIn(clients: (Descriptor | undefined)[]): Set<string> {
  return withImplied(clients.flatMap(scopesOf));
}

/** A file is no client when two of these hold: an app draws on it, apps declare all its scopes, it shows no sign-in. */
function onlyDescribes(client: Descriptor, apps: Descriptor[]): boolean {
  const declared = withImplied(apps.flatMap(scopeValuesOf).filter((scope) => scope.type === 'text'));
  const signs = [
    apps.some(({ parts }) => parts.slice(1).some(({ path }) => path === client.path)),
    scopesOf(client).every(({ value }) => declared.has(value)),
    !SIGN_IN.test(`${client.path}\n${client.parts[0].text}`),
  ];
  return signs.filter(Boolean).length >= 2;
}

/** The pair with a base that holds what is not new about the head, and what the head really loses. */
function comparable({ before, after }: Pair, requested: Requested): Pair {
  if ([before, after].some((client) => client?.tree instanceof Unreadable)) return { before, after };
  const lost = scopesOf(before).filter(({ value }) => !requested.head.has(value));
  if (!after) return { before: before && { ...before, tree: clientTree(lost) } };

  const gained = (after.oauthLists ?? []).flatMap((list) => {
    const earlier = isComparedByItself(list, after)
      ? before?.oauthLists?.find(({ name }) => name === list.name)
      : undefined;
    const held = earlier ? withImplied(earlier.scopes) : requested.base;
    return list.scopes.filter(({ value }) => !held.has(value));
  });
  const gainedNames = new Set(gained.map(({ value }) => value));
  // What the base held through a wider scope must not hide a gain either.
  const hidesGain = ({ value }: Text): boolean =>
    [value, ...bitbucketScopes.implied(value)].some((name) => gainedNames.has(name));
  // A gain may imply a scope that the base had, which is then not new.
  const implied = [...withImplied(gained)]
    .filter((name) => requested.base.has(name))
    .map((value): Text => ({ type: 'text', value, line: 1 }));
  const held = [...lost, ...scopesOf(after), ...implied].filter((scope) => !hidesGain(scope));
  const unknown =
    after.tree instanceof Unreadable ? [] : textsAt(after.tree, 'scopes').filter(({ type }) => type === 'dynamic');
  const earlier = before ?? (held.length > 0 ? withoutContent(after) : undefined);
  return {
    before: earlier && { ...earlier, tree: clientTree(held) },
    after: { ...after, tree: clientTree([...gained, ...scopesOf(after), ...unknown]) },
  };
}

function isComparedByItself({ isRequirement }: OAuthList, { path }: Descriptor): boolean {
  return !isRequirement && !isSample(path);
}

/** Stands for the base of a file that had no list, where other files had some of its scopes. */
function withoutContent(client: Descriptor): Descriptor {
  return { ...client, blob: '', parts: [{ path: client.path, id: '', text: '' }] };
}

/** Scopes that leave the repository while their file starts to read scopes from outside are unknown, and not lost. */
async function withUnknownSource(
  pair: Pair,
  requested: Requested,
  sides: Sides,
  reader: DescriptorReader,
): Promise<Pair> {
  const { before, after } = pair;
  if (!before || scopesOf(before).every(({ value }) => requested.head.has(value))) return pair;
  const file = sides.files.find((changed) => changed.before === before.path);
  const path = file ? file.after : before.path;
  const content = path === undefined ? undefined : await reader.texts.of(sides.head).text(path);
  if (path === undefined || content?.text === undefined) return pair;

  const sourcesIn = ({ path, text }: Part): (string | undefined)[] =>
    factsOf(path, text)
      .code.split('\n')
      .map((line) => READS_FROM_OUTSIDE.exec(line.slice(0, 500))?.[1]);
  const part = { path, id: content.id, text: content.text };
  const [was, is] = [sourcesIn(before.parts[0]), sourcesIn(part)];
  const index = is.findIndex((source) => source !== undefined && !was.includes(source));
  const source = is[index];
  if (source === undefined) return pair;
  const unknown: Dynamic = {
    type: 'dynamic',
    value: source,
    identity: source,
    line: index + 1,
    reason: `now come from ${quote(source)}, whose value is not in the repository`,
  };
  const client = after ?? { ...before, path, blob: part.id, parts: [part], oauthLists: [] };
  return { before, after: { ...client, tree: clientTree([...scopesOf(client), unknown]) } };
}
