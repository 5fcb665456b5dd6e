// Unknown scopes come from somewhere: a framework's settings, a caller, a file that is read from disk. So when a change
// lists a new scope in a file that no descriptor was seen to import, that counts against every app whose scopes are unknown.

import { isInTestFolder, isProse, isTestFile, isVendored } from '../../codebase/file-kinds.ts';
import { unique } from '../../model/lists.ts';
import { enumerate, quote } from '../../model/text.ts';
import { PLATFORMS, platformOf } from '../../platforms/index.ts';
import type { Sides } from '../../sources/snapshot.ts';
import { withoutComments } from '../../syntax/comments.ts';
import { Unreadable } from '../../syntax/limits.ts';
import { lineIndex, positionIn } from '../../syntax/lines.ts';
import { type Dynamic, textsAt } from '../../syntax/tree.ts';
import type { Versions } from '../changes/pair.ts';
import { blobOfParts, type Descriptor, type Part } from '../descriptor.ts';
import { formatOf, isScope, platformsOf } from '../formats.ts';
import type { DescriptorReader } from '../reader.ts';
import { findApps } from '../search.ts';
import { labelledValues, type Mention, namesIn, scopeLists } from './scope-names.ts';
import { withDoubt } from './unexplained-names.ts';

/** A longer file is a bundle or data, and no one's settings. */
const MAX_LENGTH = 200_000;
/** How far before an item the name of its list may stand. */
const MAX_HEAD = 500;
/** After `scopes`, what sets it or adds to it, as against `if 'ADMIN' not in scopes:`. */
const GIVES_VALUE = /^["'\]]{0,2} *(:(?!\s*\n\s*\w)|\+?=(?!=)|<<|\(|\.(push|append|add|concat)\b)/;
const QUOTED = /["'][\w:./-]+["']/g;
/** A name by which code reads its environment or its settings. */
const OUTSIDE = /[\w.]*(environ|getenv|\benv\b|\bconfig\b)[\w.]*/i;
/** A line of a list in YAML or in plain text. */
const LISTED_ALONE = /^[ \t-]*["']?([a-z-]+:[\w:.-]+)["']?[ \t\r]*$/gm;

/** A changed file that newly lists scopes, or that takes those which it listed from a new `source`. */
export interface ScopeListFile extends Part {
  added: Mention[];
  source?: string;
}

export function asScopeListFile(file: Part, before: string): ScopeListFile | undefined {
  const { path, text } = file;
  const isForApp = ![isProse, isInTestFolder, isTestFile, isVendored].some((is) => is(path));
  if (!isForApp || text.length > MAX_LENGTH || text.includes('\0')) return undefined;
  const is = listedIn(text);
  if (is.names.length + is.sources.length === 0) return undefined;
  const was = listedIn(before);
  const added = is.names.filter(({ name }) => !was.names.some((old) => old.name === name));
  if (added.length > 0) return { ...file, added };
  const source = was.sources.length === 0 && was.names.length > 0 ? is.sources[0] : undefined;
  return source
    ? { ...file, source, added: was.names.map(({ name }) => ({ name, offset: text.indexOf(source) })) }
    : undefined;
}

/** What is called scopes, and the lists that can be nothing else: `['read', 'admin']` may be roles. */
function listedIn(source: string): { names: Mention[]; sources: string[] } {
  const text = withoutComments(source);
  const isDistinct = ({ name, offset }: Mention): boolean =>
    /[A-Z_:]/.test(name) && text.startsWith(name, offset) && name !== 'DELETE';
  // `['openid', 'email']` is for another product.
  const isOurs = (value: string, names: Mention[]): boolean =>
    names.length === 0 || names.some(isDistinct) || (value.match(QUOTED) ?? []).length <= names.length;
  const given = labelledValues(text, PLATFORMS).filter(
    ({ value, names }) => GIVES_VALUE.test(value) && isOurs(value, names),
  );
  const lists = scopeLists(text, PLATFORMS).filter(
    (list) => given.length > 0 || (list.some(isDistinct) && (list.length > 1 || list[0]?.name.includes(':'))),
  );
  const alone = [...text.matchAll(LISTED_ALONE)].flatMap(({ 0: line, index }) => namesIn(line, index, PLATFORMS));
  return {
    names: [...given.flatMap(({ names }) => names), ...lists.flat(), ...alone],
    sources: given.flatMap(({ value }) => OUTSIDE.exec(value)?.[0] ?? []),
  };
}

/** Adds the lists that feed no app to those that could draw on them, whether or not the change touches those. */
export async function withListsInOtherFiles(
  touched: Versions[],
  lists: ScopeListFile[],
  { base, head, files }: Sides,
  reader: DescriptorReader,
): Promise<Versions[]> {
  const imported = new Set(touched.flatMap(({ after }) => after).flatMap((app) => app.parts.map(({ path }) => path)));
  const loose = lists.filter(({ path }) => !imported.has(path));
  if (loose.length === 0 || !base) return touched;
  const fed = (app: Descriptor): Descriptor => loose.filter((list) => mayDrawOn(app, list)).reduce(withLooseList, app);
  const changed = new Set(files.map(({ after }) => after));
  const { apps, outlines } = await findApps(head, reader, (path) => !imported.has(path) && !changed.has(path));
  return [
    ...touched.map(({ before, after }) => ({ before, after: before.length > 0 ? after.map(fed) : after })),
    ...[...apps, ...outlines].flatMap((app) => {
      const later = fed(app);
      return later === app ? [] : { before: [app], after: [later] };
    }),
  ];
}

function mayDrawOn(app: Descriptor, list: ScopeListFile): boolean {
  const path = formatOf(app)?.paths.scopes;
  if (!path || app.tree instanceof Unreadable || app.isFixture || app.parts.some((part) => part.path === list.path))
    return false;
  const unknown = textsAt(app.tree, ...path).filter((scope) => scope.type === 'dynamic');
  if (!app.unparsedCode) return unknown.length > 0;
  // In a language without a reader all scopes are unknown. There the list must have a name that they are given by.
  const names = unknown.flatMap((scope) => scope.inputs?.().outside ?? []);
  const heads = list.added
    .map(({ offset }) =>
      list.text
        .slice(Math.max(0, offset - MAX_HEAD), offset)
        .split(/[;)\]]\s*\n/)
        .at(-1),
    )
    .join();
  return names.some((name) => heads.includes(name.split(/\.|::/).at(-1) ?? name));
}

/** The app with the list as one more of its parts, if the list has scopes of its platform. */
function withLooseList(app: Descriptor, { added, source, ...part }: ScopeListFile): Descriptor {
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
