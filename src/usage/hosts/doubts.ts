// Finds what could reach a host without a request that can be followed: packages, unread code, and strings.
import type { Codebase } from '../../codebase/codebase.ts';
import { packageNameOf } from '../../codebase/imports/resolve-node.ts';
import type { SourceFile } from '../../codebase/source-file.ts';
import { quote } from '../../model/text.ts';
import { CONTENT_SIGNS, type EgressKind } from '../../platforms/forge/egress.ts';
import { ATLASSIAN_HOSTS, reachOfPackage } from '../../platforms/packages.ts';
import { missingSource } from '../ownership/missing-source.ts';
import type { App } from '../scopes/app.ts';
import { doubtAt, type HostUse, isPattern } from './host-use.ts';
import { CLIENT_PACKAGES } from './requests.ts';
import type { Side } from './sides.ts';

/** The settings of a bundler or a test runner. Their packages run in neither a function nor the browser. */
const TOOL_SETTINGS = /[./](config|conf)(\.\w+)?\.[cm]?[jt]s$|(^|\/)(setupTests|setupProxy|config-overrides)\.\w+$/;
const HOST_IN_URL = /(?<=\b(?:https|wss):\/\/)[\w.-]+/gi;

export function doubtsOn(side: Side, app: App, codebase: Codebase): HostUse[] {
  const files = [...side.files.keys()];
  const computedImports = files
    .filter((file) => file.modules.hasComputedImport && !TOOL_SETTINGS.test(file.path))
    .map((file) => doubtAt(file, 0, 'an import whose name is decided at run time', side.kinds));
  return [
    ...packagesOf(side),
    ...unreadCode(side, app, codebase),
    ...computedImports,
    ...(side.name === 'browser' ? files.flatMap(contentSignsIn) : []),
  ];
}

function packagesOf({ imports, kinds }: Side): HostUse[] {
  return imports.flatMap(({ target, specifier, importer, offset }) => {
    const name = packageNameOf(specifier);
    const isTool = TOOL_SETTINGS.test(importer.path) && !/(^|\/)src\/.*\.config\./.test(importer.path);
    if (target !== 'package' || CLIENT_PACKAGES.has(name) || isTool) return [];
    const doubt = doubtAt(importer, offset, `${quote(name)}, whose requests cannot be seen`, kinds);
    const reach = reachOfPackage(name);
    if (reach !== 'Atlassian') return reach === 'anywhere' ? doubt : [];
    return ATLASSIAN_HOSTS.map((host) => ({ ...doubt, target: { scheme: 'https', host, path: '…' } }));
  });
}

/** What keeps every scope from being called unused does the same to the addresses of its side. */
function unreadCode({ files, entryPoints, imports, kinds }: Side, app: App, codebase: Codebase): HostUse[] {
  if (entryPoints.length === 0) return [];
  const bundles = [...files.keys()]
    .filter((file) => file.kind === 'script' && !file.isParsable)
    .map((file) => doubtAt(file, 0, 'a script that is too large to follow', kinds));
  const missing = missingSource(app, { files, entryPoints, imports, unimported: new Set() }, true, codebase);
  return [
    ...bundles,
    ...missing.map(({ file, line, reason = '' }): HostUse => ({ file, line, reason, kinds, confidence: 'possible' })),
  ];
}

function contentSignsIn(file: SourceFile): HostUse[] {
  return CONTENT_SIGNS.flatMap(({ words, reason, kinds }) => {
    // A page's own `<link>` is read as markup, so only its scripts are asked.
    const word = words.find((each) => file.hasWord(each) || (file.kind === 'script' && hasString(file, each)));
    return word ? doubtAt(file, file.facts.words.get(word) ?? file.text.indexOf(word), reason, kinds) : [];
  });
}

function hasString(file: SourceFile, value: string): boolean {
  return file.text.includes(value) && file.facts.strings.some((string) => string.value === value);
}

/** Where files name a host, or a host of a pattern, outside comments. Code that was not followed may take it from there. */
export function mentionsOf(pattern: string, files: readonly SourceFile[], kind: EgressKind): HostUse[] {
  const domain = pattern.replace(/^\*\.?/, '');
  const start = isPattern(pattern) ? '[\\w.-]{0,200}' : '';
  const name = domain
    ? new RegExp(`(?<![\\w.-])${start}${domain.replace(/\W/g, '\\$&')}(?![\\w-])`, 'gi')
    : HOST_IN_URL;
  return files
    .filter((file) => file.text.search(name) >= 0)
    .flatMap((file) =>
      [...(file.kind === 'script' ? file.facts.code : file.text).matchAll(name)].map(({ 0: found, index }) => ({
        ...doubtAt(file, index, 'a string that names the host', [kind]),
        target: { scheme: 'https', host: found.toLowerCase().replace(/^[.-][\w-]*?(?=\.)|^(?=\.)/, '*'), path: '…' },
      })),
    );
}
