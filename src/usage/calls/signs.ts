// What a file needs other than by a path: its platform's signs, and the packages that may make calls of their own.
import { quote } from '../../model/text.ts';
import type { Needs, Requirement } from '../../platforms/needs.ts';
import { productOfScope } from '../../platforms/operations.ts';
import { lineIndex } from '../../syntax/lines.ts';
import type { Codebase, SourceText } from '../ownership/codebase.ts';
import { type Demand, demandAt } from '../scopes/demand.ts';

/** Packages that may call a product by themselves, and those among them that are known not to. */
const SDK = /jira|confluence|bitbucket|atlassian|(?<!node-|electron-)\bforge\b/i;
const HARMLESS = [
  /^(@forge|@atlaskit|@types)\//,
  /^(@atlassian\/)?atlassian-(connect|jwt|oauth)|^@atlassian\/aui/,
  /markdown|jira2md|adf/,
];
const SDKS_OF_OTHER_LANGUAGES = [
  /(?<=^(?: *from| *import) )(jira|atlassian|bitbucket|pybitbucket)\b/m,
  /com\.atlassian\.jira\.rest\.client/,
  /(?<=\/)go-(jira|atlassian|bitbucket)/,
  /\b(JIRA::Client|BitBucket\.new|JiraRestApi|Atlassian\.Jira)\b/,
];
/** The name of a function that is given Forge's client. */
const GIVEN_CLIENT = /(\w+)(?:\.\w+)?\((?:[^()]{0,200},)?\s*(?:(?:api\.)?as(?:App|User)\(\)|api)\s*[,)]/g;

type Found = Requirement & { offset: number };

export async function signsIn(file: SourceText, needs: Needs, codebase: Codebase): Promise<Demand[]> {
  const { path, kind, text } = file;
  if (text === undefined)
    return [
      demandAt(
        { reason: 'a file that is too large to read', confidence: 'possible', anyScopeOf: 'everything' },
        path,
        1,
      ),
    ];
  if (kind === 'settings') return [];
  const signs = needs.inSource.flatMap((sign): Found | [] => {
    const isThere = (code: string): boolean => sign.pattern.test(code) && (sign.beside?.test(code) ?? true);
    // Taking the comments out takes time, so that comes second.
    const code = isThere(text) ? codebase.codeOf(file) : '';
    return isThere(code) ? { ...sign, offset: code.search(sign.pattern) } : [];
  });
  const sdks = SDK.test(text) ? [...(await packagesIn(file, codebase)), ...otherSdksIn(file, codebase)] : [];
  return [...signs, ...sdks].map((found) => demandAt(found, path, lineIndex(text)(found.offset)));
}

async function packagesIn(file: SourceText, codebase: Codebase): Promise<Found[]> {
  const code = codebase.codeOf(file);
  const receivers = new Set(Array.from(code.matchAll(GIVEN_CLIENT), ([, name]) => name));
  return (await codebase.importsOf(file)).flatMap(({ specifier, paths, offset }): Found | [] => {
    if (paths.length > 0 || !/^@?\w/.test(specifier) || HARMLESS.some((names) => names.test(specifier))) return [];
    const statement = code
      .slice(Math.max(0, offset - 1000), offset)
      .split(/\b(?:import|const|let|var)\b/)
      .at(-1);
    if (statement?.split(/\W+/).some((name) => receivers.has(name)))
      return unseenCalls(specifier, offset, 'everything');
    const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
    return SDK.test(name) ? unseenCalls(specifier, offset) : [];
  });
}

function otherSdksIn(file: SourceText, codebase: Codebase): Found[] {
  const found = file.kind === 'other' ? SDKS_OF_OTHER_LANGUAGES.map((sdk) => sdk.exec(codebase.codeOf(file))) : [];
  return found.flatMap((match) => (match ? unseenCalls(match[0], match.index) : []));
}

function unseenCalls(name: string, offset: number, anyScopeOf = reachOf(name)): Found {
  return { reason: `${quote(name)}, whose calls are not seen`, confidence: 'possible', anyScopeOf, offset };
}

function reachOf(sdk: string): Requirement['anyScopeOf'] {
  return sdk.includes('forge') ? 'everything' : (productOfScope(sdk.toLowerCase()) ?? 'apis');
}
