// Unknown scopes come from somewhere: a framework's settings, a caller, a file that is read from disk. So when a change
// lists a new scope in a file that no descriptor was seen to import, that counts against every app whose scopes are unknown.
import { factsOf } from '../../codebase/facts.ts';
import { isHashedBundle, isInTestFolder, isProse, isTestFile, isVendored } from '../../codebase/file-kinds.ts';
import { once } from '../../model/lazy.ts';
import { unique } from '../../model/lists.ts';
import { enumerate, quote } from '../../model/text.ts';
import { platformOf } from '../../platforms/index.ts';
import type { Sides } from '../../sources/snapshot.ts';
import { Unreadable } from '../../syntax/limits.ts';
import { lineIndex, positionIn } from '../../syntax/lines.ts';
import type { Dynamic } from '../../syntax/tree.ts';
import type { Versions } from '../changes/versions.ts';
import { blobOfParts, type Descriptor, type Part } from '../descriptor.ts';
import { formatOf, isScope, mayDrawOnOtherFiles, platformsOf, scopeValuesOf } from '../formats.ts';
import type { DescriptorReader } from '../reader.ts';
import { mayListScopes } from '../scope-names/cheap-tests.ts';
import { lastSegmentOf, type ScopeName } from '../scope-names/names.ts';
import { scanScopeNames } from '../scope-names/scan.ts';
import { isForAnotherProduct } from '../scope-names/values.ts';
import { findApps } from '../search.ts';
import { withDoubt } from './unexplained-names.ts';

/** A longer file is a bundle or data, and no one's settings. */
export const MAX_SETTINGS_LENGTH = 200_000;
/** How many characters before an item the name of its list may stand. */
const MAX_DISTANCE_TO_NAME = 500;
/** A name by which code reads its environment or its settings. */
const OUTSIDE_SOURCE = /environ|getenv|\benv\b|\bconfig\b/i;

/** A changed file that newly lists scopes, or that takes those which it listed from a new `source`. */
interface ScopeListFile extends Part {
  added: Pick<ScopeName, 'name' | 'offset'>[];
  source?: string;
}

/** A changed file that passed `mayBeScopeList`, with the text that it had before. */
export interface PossibleList extends Part {
  before: string;
}

export function mayBeScopeList(path: string, text: string): boolean {
  const isAppCode = ![isProse, isInTestFolder, isTestFile, isVendored, isHashedBundle].some((is) => is(path));
  return isAppCode && text.length <= MAX_SETTINGS_LENGTH && !text.includes('\0') && mayListScopes(text);
}

function asScopeListFile({ before, ...file }: PossibleList): ScopeListFile | undefined {
  const { path, text } = file;
  const is = scopeSettingsIn(path, text);
  if (is.names.length + is.sources.length === 0) return undefined;
  const was = scopeSettingsIn(path, before);
  const oldNames = new Set(was.names.map(({ name }) => name));
  const added = is.names.filter(({ name }) => !oldNames.has(name));
  if (added.length > 0) return { ...file, added };
  const [source] = is.sources;
  if (!source || was.sources.length > 0) return undefined;
  return { ...file, source, added: [...oldNames].map((name) => ({ name, offset: text.indexOf(source) })) };
}

/** What is called scopes, and the lists that can be nothing else: `['read', 'admin']` may be roles. */
function scopeSettingsIn(path: string, text: string): { names: ScopeName[]; sources: string[] } {
  if (!mayListScopes(text)) return { names: [], sources: [] };
  const scan = scanScopeNames(factsOf(path, text));
  const values = scan.values.filter(
    (value) => value.isPlural && value.isAssigned && !(value.names.length > 0 && isForAnotherProduct(value)),
  );
  const lists = scan.lists.filter((list) => values.length > 0 || isUnmistakable(list));
  return {
    names: [...values.flatMap(({ names }) => names), ...lists.flat()],
    sources: values.flatMap(({ references }) => references.filter((name) => OUTSIDE_SOURCE.test(name))),
  };
}

/** `['ADMIN']` alone may be a role too. */
function isUnmistakable(list: ScopeName[]): boolean {
  return list.some(({ isDistinctive, name }) => isDistinctive && (list.length > 1 || name.includes(':')));
}

/** Adds the lists that feed no app to the apps that could draw on them, whether or not the change touches those. */
export async function withListsInOtherFiles(
  touched: Versions[],
  possible: PossibleList[],
  { base, head, files }: Sides,
  reader: DescriptorReader,
): Promise<Versions[]> {
  const imported = new Set(touched.flatMap(({ after }) => after).flatMap((app) => app.parts.map(({ path }) => path)));
  const unimported = possible.filter(({ path }) => !imported.has(path));
  // One list is reason enough to search for apps. The other files are scanned only for an app that could draw on them.
  if (!base || !unimported.toSorted((a, b) => a.text.length - b.text.length).some(asScopeListFile)) return touched;
  const lists = once(() => unimported.flatMap((file) => asScopeListFile(file) ?? []));
  const withLists = (app: Descriptor): Descriptor => {
    if (!mayDrawOnOtherFiles(app) || app.isFixture) return app;
    return lists()
      .filter((list) => mayDrawOn(app, list))
      .reduce(withList, app);
  };
  const changed = new Set(files.map(({ after }) => after));
  const { apps, outlines } = await findApps(head, reader, (path) => !imported.has(path) && !changed.has(path));
  return [
    ...touched.map(({ before, after }) => ({ before, after: before.length > 0 ? after.map(withLists) : after })),
    ...[...apps, ...outlines].flatMap((app) => {
      const after = withLists(app);
      return after === app ? [] : { before: [app], after: [after] };
    }),
  ];
}

function mayDrawOn(app: Descriptor, list: ScopeListFile): boolean {
  if (app.parts.some((part) => part.path === list.path)) return false;
  if (!app.unparsedCode) return true;
  // In code that is not parsed all scopes are unknown. There the list must have a name that the descriptor refers to.
  const unknown = scopeValuesOf(app).filter((scope) => scope.type === 'dynamic');
  const references = unknown.flatMap((scope) => scope.inputs?.().outside ?? []).map(lastSegmentOf);
  return list.added.some(({ offset }) => {
    const words = statementBefore(offset, list.text).split(/[^\w-]+/);
    return references.some((name) => words.some((word) => word.endsWith(name)));
  });
}

/** The text of a statement up to an offset in it. */
function statementBefore(offset: number, text: string): string {
  const preceding = text.slice(Math.max(0, offset - MAX_DISTANCE_TO_NAME), offset);
  return preceding.split(/[;)\]]\s*\n/).at(-1) ?? '';
}

/** The app with the list as one more of its parts, if the list has scopes of its platform. */
function withList(app: Descriptor, { added, source, ...part }: ScopeListFile): Descriptor {
  const format = formatOf(app);
  if (!format?.paths.scopes || app.tree instanceof Unreadable) return app;
  const platforms = app.platform ? [platformOf(app.platform)] : platformsOf(format);
  const own = added.filter(({ name }) => isScope(name, platforms));
  if (!own[0]) return app;
  const names = enumerate(unique(own.map(({ name }) => quote(name))));
  const news = source ? `takes them from ${quote(source)}` : `lists ${names}`;
  const doubt: Dynamic = {
    type: 'dynamic',
    value: '${…}',
    line: positionIn(app.parts.length, lineIndex(part.text)(own[0].offset)),
    identity: `${part.path} ${news}`,
    reason: `are unknown and may come from this file, which now ${news}`,
  };
  const parts: Descriptor['parts'] = [...app.parts, part];
  return {
    ...app,
    hasNoScopeNames: undefined,
    parts,
    blob: blobOfParts(parts),
    tree: withDoubt(app.tree, format.paths.scopes, doubt),
  };
}
