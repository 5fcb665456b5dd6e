import { entriesAt, keysAt, type Node, textsAt } from '../../syntax/tree.ts';
import { type Format, type FormatEvidence, type Signs, wordPattern } from '../signs.ts';

/** A scope name in one of the forms that only Atlassian uses, such as `read:jira-work` or `read:issue:jira`. */
const SCOPE =
  /\b(?:storage:app|report:personal-data|read:app-[a-z]+-token|[a-z-]+:(?:connect-)?(?:jira|confluence|servicedesk|servicemanagement)[\w.-]*|[a-z-]+(?::[\w.-]+){1,2}:(?:jira|confluence|bitbucket|compass|forge|rovo|teamwork)[\w-]*)\b/;
const WHOLE_SCOPE = new RegExp(`^${SCOPE.source}$`);
const ID = 'ari:cloud:ecosystem::app/';
const HAS_ID = new RegExp(ID);
const ID_FIELD = new RegExp(`^[ \\t]+id:[ \\t]*["']?${ID}`, 'm');
const [PERMISSIONS, MODULES] = [/^["']?permissions["']?:/m, /^["']?(?:modules|remotes)["']?:/m];
const SECTIONS = ['modules', 'permissions', 'remotes', 'providers'];
const MODULE_TYPE = /^(function|macro|trigger|webtrigger|endpoint|\w+:\w+)$/;
const EGRESS_TYPE = /^(fetch|fonts|frames|images|media|navigation|scripts|styles|configurable)$/;

export const forgeFormat: Format = {
  noun: 'a Forge manifest',
  paths: { key: ['app', 'id'], name: ['app', 'name'], scopes: ['permissions', 'scopes'] },
  isPlaceholderKey: isPlaceholderId,
  usualName: /(^|\/)manifest[^/]*$/i,
  words: [
    [HAS_ID],
    [wordPattern('modules'), wordPattern('permissions|remotes|providers|webtrigger|function')],
    [wordPattern('permissions'), wordPattern('scopes|external|content')],
    [wordPattern('remotes'), wordPattern('baseUrl|supportedPatterns')],
    [wordPattern('providers'), wordPattern('bearerMethod')],
  ],
  outerKeys: ['app', ...SECTIONS],
  marks: [PERMISSIONS, MODULES].flatMap((section) => [
    [section, ID_FIELD],
    [section, SCOPE],
  ]),
  marksIfNamed: [[ID_FIELD], [PERMISSIONS, MODULES]],
  inCode: {
    words: [
      [HAS_ID, wordPattern('permissions|remotes|providers|webtrigger')],
      [wordPattern('permissions'), wordPattern('scopes'), wordPattern('modules'), SCOPE],
    ],
    keys: ['modules', 'permissions'],
    // Every manifest, and every piece of one that lists scopes, has one of these.
    identity: [['app'], ['permissions']],
    outline: [
      [HAS_ID, /permissions/i],
      [/\bpermissions\b/i, /\bmodules\b/i, SCOPE],
    ],
  },
  matches,
};

export const forgeSigns: Signs = { isScope: (word) => WHOLE_SCOPE.test(word), products: [] };

/** `forge register` gives an app a UUID. Any other id, or one of a single repeated digit, is still to be filled in. */
export function isPlaceholderId(id: string): boolean {
  const uuid = id.trim().replace(ID, '');
  return !/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(uuid) || /^(.)(\1|-)+$/.test(uuid);
}

function matches(object: Node, { isNamed }: FormatEvidence): boolean {
  const keys = keysAt(object);
  if (textsAt(object, 'app', 'id').some(({ value }) => value.startsWith(ID))) {
    // Spring's application.yml may hold the id of the Forge app that it serves.
    return keys.some((key) => SECTIONS.includes(key)) || !keys.some((key) => /^(spring|server)$/.test(key));
  }
  const hasModules = keysAt(object, 'modules').some((type) => MODULE_TYPE.test(type));
  if (hasModules && (keys.includes('permissions') || keysAt(object, 'app').some((key) => /^(id|runtime)$/.test(key))))
    return true;
  return isPiece(object, isNamed);
}

/** Whether an object is part of a manifest, such as an overlay that a build merges in. Only Forge's own shapes count. */
function isPiece(object: Node, isNamed: boolean): boolean {
  const scopes = [
    ...textsAt(object, 'permissions', 'scopes').map(({ value }) => value),
    ...keysAt(object, 'permissions', 'scopes'),
  ];
  const lists = (...path: string[]): Node[] =>
    entriesAt(object, ...path.slice(0, -1))
      .filter(({ key }) => key === path.at(-1))
      .flatMap(({ value }) => (value.type === 'list' ? value.items : []));
  const hasAll = (item: Node, ...names: RegExp[]): boolean =>
    names.every((name) => keysAt(item).some((key) => name.test(key)));
  return (
    scopes.some((scope) => WHOLE_SCOPE.test(scope) || (isNamed && /^[a-z-]+:[a-z]/.test(scope))) ||
    keysAt(object, 'permissions', 'external').some((type) => isNamed || EGRESS_TYPE.test(type)) ||
    keysAt(object, 'permissions', 'content').some((type) => /^(scripts|styles)$/.test(type)) ||
    lists('remotes').some((remote) => hasAll(remote, /^key$/, /^(baseUrl|configurable)$/)) ||
    lists('providers', 'auth').some((provider) => hasAll(provider, /^key$/, /^bearerMethod$/)) ||
    entriesAt(object, 'modules').some(
      ({ key = '', value }) =>
        MODULE_TYPE.test(key) &&
        value.type === 'list' &&
        value.items.some((module) => hasAll(module, /^key$/, /^(function|handler|resource|remote|endpoint|prompt)$/)),
    )
  );
}
