// What requires a scope in a Forge app, other than a call of an API path.
import { quote } from '../../model/text.ts';
import { entriesAt, itemsAt, keysAt, lookup, type Node, textsAt } from '../../syntax/tree.ts';
import { mayUse, mayUseAny, type Needs, type PlacedRequirement, type Requirement, UNKNOWN_MODULES } from '../needs.ts';
import { lineIfEnabled } from '../path-query.ts';
import { moduleRequirements, triggerRequirements } from './module-needs.ts';
import { SOURCE_SIGNS, STORAGE } from './source-signs.ts';

const TOKEN_SCOPES = { appSystemToken: 'read:app-system-token', appUserToken: 'read:app-user-token' };

/** What some operations require that their OpenAPI document leaves out. */
const UNDOCUMENTED: { calls: RegExp; requirement: Requirement }[] = [
  {
    calls: /pullrequests\/\{\w+\}\/(diff|diffstat|patch|conflicts)$/,
    requirement: {
      reason: "a pull request's diff, which redirects to the repository",
      confidence: 'likely',
      anyOf: [['read:repository:bitbucket']],
    },
  },
  {
    calls: /^GET \/wiki\/rest\/api\/(content|search|space)/,
    requirement: mayUse(
      'the `expand` parameter of a Confluence call',
      'read:confluence-content.all',
      'read:confluence-content.summary',
      'read:confluence-space.summary',
      'read:confluence-props',
    ),
  },
];

export const needs: Needs = {
  client: 'forge',
  inDescriptor: async (tree) => [
    ...(await triggerRequirements(tree)),
    ...moduleRequirements(tree),
    ...customEntities(tree),
    ...remoteTokens(tree),
    ...partsNotRead(tree),
  ],
  inSource: SOURCE_SIGNS,
  withOperation: (call) => UNDOCUMENTED.filter(({ calls }) => calls.test(call)).map(({ requirement }) => requirement),
  standIns: { 'read:confluence-content.summary': 'read:confluence-content.all' },
  otherScopes: ['storage:app', 'report:personal-data', ...Object.values(TOKEN_SCOPES)],
  sendsToken: (tree) => remoteTokens(tree).length > 0,
  code(tree) {
    const [root = { value: '.' }] = textsAt(tree, 'app', 'package', 'path');
    const handlers = itemsAt(tree, 'modules', 'function').flatMap((fn) => textsAt(fn, 'handler'));
    return {
      handlers: handlers.map(({ value, line }) => ({
        path: `${root.value}/src/${value.replace(/\.[^./]*$/, '')}`,
        line,
      })),
      resources: itemsAt(tree, 'resources').flatMap((resource) =>
        textsAt(resource, 'path').map(({ value, line }) => ({ path: value, line })),
      ),
    };
  },
};

function customEntities(tree: Node): PlacedRequirement[] {
  const declarations = lookup(tree, 'app', 'storage').filter(({ type }) => type !== 'absent');
  return declarations.map(({ line }) => ({ ...STORAGE, confidence: 'likely', line }));
}

/** A token needs its own scope, and the server that receives it can use every other. */
function remoteTokens(tree: Node): PlacedRequirement[] {
  const receivers = [['remotes'], ['modules', 'remote'], ['modules', 'endpoint']].flatMap((path) =>
    itemsAt(tree, ...path),
  );
  return receivers.flatMap((receiver) =>
    Object.entries(TOKEN_SCOPES).flatMap(([token, scope]): PlacedRequirement[] => {
      const line = lineIfEnabled(receiver, `auth.${token}.enabled`);
      if (line === undefined) return [];
      return [
        { reason: quote(token), line, confidence: 'certain', anyOf: [[scope]] },
        { ...mayUseAny("a remote that receives the app's token", 'everything'), line },
      ];
    }),
  );
}

/** The parts of an app that are not in this file, or that run elsewhere. They may need any scope. */
export function partsNotRead(tree: Node): PlacedRequirement[] {
  const keys = keysAt(tree);
  const isWholeManifest = keys.includes('connectModules') || (keys.includes('app') && keys.includes('modules'));
  const modules = [...lookup(tree, 'modules'), ...entriesAt(tree, 'modules').map(({ value }) => value)];
  const at = (places: { line: number }[], requirement: Requirement): PlacedRequirement[] =>
    places.map(({ line }) => ({ ...requirement, line }));
  return [
    ...at(isWholeManifest ? [] : [tree], mayUseAny('the part of the manifest that is not in this file', 'everything')),
    ...at(
      modules.filter(({ type }) => type === 'dynamic'),
      mayUseAny(UNKNOWN_MODULES, 'everything'),
    ),
    ...at(
      entriesAt(tree).filter(({ key }) => key === 'services'),
      mayUseAny("the app's container", 'everything'),
    ),
    ...at(
      entriesAt(tree, 'app', 'connect').filter(({ key }) => key === 'remote'),
      mayUseAny("the app's Connect server", 'apis'),
    ),
  ];
}
