// The signs that an app has code, or makes calls, that were not read. No scope of such an app is unused.
import type { Needs } from '../../platforms/needs.ts';
import { lineIndex } from '../../syntax/lines.ts';
import { type Node, textsAt } from '../../syntax/tree.ts';
import { type Demand, demandAt } from '../scopes/demand.ts';
import { type Codebase, type Import, type SourceText, stemOf } from './codebase.ts';
import { absentSource, type Gap } from './entry-points.ts';

const SIGNS_REQUESTS = /authenticatedAs|Authorization\W{1,12}JWT\b|_with_jwt\b|\bencode_token\b/;
const CONNECT_SERVER = /atlassian[-_. ]?(connect|jwt)|shared_?secret|\baddon\.(httpClient|authenticate)\b/i;
const CONNECT_PAGE = /connect-cdn|\ball\.js\b/;
const SETTINGS = /(config|env|secrets?|settings|version|constants)[^/]*$|node_modules|(^|\/)\.*$/i;

export interface Unseen {
  inSource: Demand[];
  inDescriptor: Gap[];
}

export function unseenCode(
  tree: Node,
  needs: Needs,
  files: SourceText[],
  hasCalls: boolean,
  codebase: Codebase,
): Unseen {
  const code = files.filter(({ kind }) => kind !== 'settings');
  const isHere = needs.code ? code.length > 0 : isServed(tree, code, hasCalls);
  const elsewhere = [
    ...(isHere ? [] : ['code that is not in this repository']),
    ...(codebase.paths.includes('.gitmodules') ? ['the code in a submodule'] : []),
  ];
  // A client that signs requests for any path is seen only through the paths that it is given.
  const signers = hasCalls || needs.code ? [] : code.filter(({ text = '' }) => SIGNS_REQUESTS.test(text));
  const client = { reason: 'a client whose paths were not found', confidence: 'possible', anyScopeOf: 'apis' } as const;
  return {
    inSource: signers.map(({ path, text = '' }) =>
      demandAt(client, path, lineIndex(text)(text.search(SIGNS_REQUESTS))),
    ),
    inDescriptor: elsewhere.map((reason) => ({
      reason,
      line: tree.line,
      confidence: 'possible',
      anyScopeOf: 'everything',
    })),
  };
}

/** An app that is told of its installation has a server, and pages alone are not all of it. */
function isServed(tree: Node, code: SourceText[], hasCalls: boolean): boolean {
  const has = (pattern: RegExp): boolean => code.some(({ text = '' }) => pattern.test(text));
  const route = textsAt(tree, 'lifecycle', 'installed')[0]?.value.split('/').at(-1);
  if (!route) return hasCalls || has(CONNECT_SERVER) || has(CONNECT_PAGE);
  return has(CONNECT_SERVER) || code.some(({ text = '' }) => text.includes(route) && !text.includes('baseUrl'));
}

/** A generated file that is not committed, or a package that an entry passes on as its own. Types and settings call nothing. */
export function isAbsentCode({ file, specifier, offset }: Import, isEntry: boolean, codebase: Codebase): boolean {
  const isPath = /^(\.|[@~]\/)/.test(specifier);
  const mayBe = isPath ? !codebase.stems.has(stemOf(specifier)) : isEntry && !/^@(forge|atlaskit)\//.test(specifier);
  if (!mayBe || SETTINGS.test(specifier) || !codebase.own.has(file.path)) return false;
  const before = codebase.codeOf(file).slice(Math.max(0, offset - 1000), offset);
  const [statement = ''] = /\b(import|export)\b(?![\s\S]*\b(import|export|const|let|var)\b)[\s\S]*/.exec(before) ?? [];
  return isPath ? !/^\w+ type\b/.test(statement) : /^export [{*][^;]*$/.test(statement);
}

export function absentUse({ file, specifier, offset }: Import): Demand {
  return demandAt(absentSource(specifier), file.path, lineIndex(file.text ?? '')(offset));
}
