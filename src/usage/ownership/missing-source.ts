// Finds the signs that an app has code which was not read. Such code could need any scope, so none is then unused.
import { posix } from 'node:path';
import type { Codebase } from '../../codebase/codebase.ts';
import type { ResolvedImport } from '../../codebase/imports/graph.ts';
import type { SourceFile } from '../../codebase/source-file.ts';
import { quote } from '../../model/text.ts';
import type { Requirement } from '../../platforms/needs.ts';
import { type Node, textsAt } from '../../syntax/tree.ts';
import { isCalled } from '../calls/unseen-calls.ts';
import type { App } from '../scopes/app.ts';
import { type Demand, demandAt, demandInDescriptor } from '../scopes/demand.ts';
import type { AppFiles } from './app-files.ts';

const SIGNS_REQUESTS = /authenticatedAs|Authorization\W{1,12}JWT\b|_with_jwt\b|\bencode_token\b/;
const CONNECT_SERVER = /atlassian[-_. ]?(connect|jwt)|shared_?secret|\baddon\.(httpClient|authenticate)\b/i;
const CONNECT_PAGE = /connect-cdn|\ball\.js\b/;
/** The words of file names that are often left out of a repository, and hold only values. */
const SETTINGS_WORDS = ['config', 'env', 'environment', 'secret', 'secrets', 'settings', 'version', 'constants'];

/** The reason for a doubt when the budget has run out. */
export const CODE_PAST_BUDGET =
  'code that was left out, because the source is too large or too intricate to analyse in time';

export function couldNeedAnything(reason: string): Requirement {
  return { reason, confidence: 'possible', anyScopeOf: 'everything' };
}

/** `hasCalls` says that a call of an Atlassian API was found. */
export function missingSource(app: App, owned: AppFiles, hasCalls: boolean, codebase: Codebase): Demand[] {
  const { descriptor, tree, needs } = app;
  const inDescriptor = (reason: string, line = tree.line): Demand =>
    demandInDescriptor({ ...couldNeedAnything(reason), line }, descriptor);
  const absent = (name: string): string => `${quote(name)}, whose source is not in this repository`;
  const code = [...owned.files.keys()].filter(({ kind }) => kind !== 'settings');
  const isHere = needs.code ? owned.entryPoints.length + code.length > 0 : isConnectAppHere(tree, code, hasCalls);
  const entries = new Set(owned.entryPoints.flatMap(({ kind, files }) => (kind === 'named' ? files : [])));

  return [
    ...code
      .filter(({ isTooLarge }) => isTooLarge)
      .map(({ path }) => demandAt(couldNeedAnything('a file that is too large to read'), path, 1)),
    ...(hasCalls || needs.code ? [] : code.flatMap(clientWithoutPaths)),
    ...owned.imports
      .filter((each) => codebase.production.has(each.importer.path) && isMissingCode(each, entries.has(each.importer)))
      .map(({ specifier, importer, offset }) =>
        demandAt(couldNeedAnything(absent(specifier)), importer.path, importer.lineAt(offset)),
      ),
    ...owned.entryPoints
      .filter(({ kind, files }) => kind !== 'no code' && files.length === 0)
      .map(({ pointer }) => inDescriptor(absent(posix.normalize(pointer.path)), pointer.line)),
    ...(isHere ? [] : [inDescriptor('code that is not in this repository')]),
    ...(codebase.paths.includes('.gitmodules') ? [inDescriptor('the code in a submodule')] : []),
  ];
}

/** A client that signs requests for any path is seen only through the paths that it is given. */
function clientWithoutPaths(file: SourceFile): Demand | [] {
  const offset = file.search(SIGNS_REQUESTS);
  const client = {
    reason: 'an API client whose requests could not be read',
    confidence: 'possible',
    anyScopeOf: 'apis',
  } as const;
  return offset === undefined ? [] : demandAt(client, file.path, file.lineAt(offset));
}

/** An app that is told of its installation has a server, so pages alone are not all of it. */
function isConnectAppHere(tree: Node, code: SourceFile[], hasCalls: boolean): boolean {
  const has = (pattern: RegExp): boolean => code.some(({ text }) => pattern.test(text));
  const route = textsAt(tree, 'lifecycle', 'installed')[0]?.value.split('/').at(-1);
  if (!route) return hasCalls || has(CONNECT_SERVER) || has(CONNECT_PAGE);
  return has(CONNECT_SERVER) || code.some(({ text }) => text.includes(route) && !text.includes('baseUrl'));
}

/** A generated file that is not committed, or a package that an entry file passes on as its own. */
function isMissingCode(found: ResolvedImport, isInEntry: boolean): boolean {
  const { specifier, target, isTypeOnly, isReExport, importer } = found;
  if (isTypeOnly || specifier.includes('node_modules/')) return false;
  if (target === 'package') return isInEntry && isReExport && !/^@(forge|atlaskit)\//.test(specifier);
  if (target !== 'missing') return false;
  const words = posix
    .basename(specifier)
    .toLowerCase()
    .split(/[^a-z]+/);
  const isSettings = words.some((word) => SETTINGS_WORDS.includes(word)) && !isCalled(found, importer);
  return !isSettings;
}
