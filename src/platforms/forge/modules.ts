// The modules that are power by themselves: they let in someone other than a licensed user of the product, or give
// the app a facility that takes no scope. docs/grants.md says why the other module types are not here.
import type { Severity } from '../../model/severity.ts';
import { isTextual, lookup, textsAt } from '../../syntax/tree.ts';
import type { WrittenValue } from '../address-coverage.ts';
import type { PathMatch } from '../path-query.ts';
import type { PowerRow } from '../power-table.ts';

type Row = PowerRow<unknown>;

const WEB_TRIGGERS: Row[] = [
  {
    at: ['modules.webtrigger.key'],
    orUnknown: true,
    name: 'webtrigger:<value>',
    severity: 'high',
    allows: 'Be called from the internet at a public URL',
  },
  {
    at: ['modules.webtrigger'],
    unless: ['response.type', 'static'],
    name: 'webtrigger:<key>:dynamic',
    onlyIfBaseHad: ['webtrigger:<key>'],
    severity: 'high',
    allows: 'Send any data to callers on the internet, where it had only fixed replies before',
  },
  {
    at: ['modules.webtrigger'],
    unless: ['request.authentication', 'hmacSharedSecret'],
    name: 'webtrigger:<key>:unauthenticated',
    onlyIfBaseHad: ['webtrigger:<key>'],
    severity: 'high',
    allows: 'Be called at its public URL without a signature',
  },
];

/** A route is known by its method and path, so giving it another key changes nothing. */
const ROUTE = 'api-route:<value>';

const API_ROUTES: Row[] = [
  {
    at: ['modules.apiRoute'],
    each: methodsAndPaths,
    name: 'api-route:<key>',
    id: ROUTE,
    onlyIfBaseHad: ['module:apiRoute'],
    severity: 'medium',
    allows: 'Answer <value> for callers outside the site',
  },
  {
    at: ['modules.apiRoute'],
    each: methodsAndPaths,
    restrictions: scopesAskedOfCallers,
    name: 'api-route:<key>:fewer-scopes',
    id: `${ROUTE}:callers`,
    onlyIfBaseHad: [ROUTE],
    severity: 'medium',
    allows: 'Answer <value> for more callers, because the route no longer asks them for every scope that it did',
  },
];

const AUDIENCES: Row[] = [
  {
    at: ['modules.*.unlicensedAccess'],
    only: /^anonymous$/i,
    name: 'access:<value>:<key>',
    severity: 'high',
    allows: 'Run the code of <key> for people who are not signed in',
  },
  {
    at: ['modules.*.unlicensedAccess'],
    except: /^anonymous$/i,
    name: 'access:<value>:<key>',
    severity: 'medium',
    allows: 'Run the code of <key> for <value> users, who have no licence',
  },
  {
    at: ['modules.event.allowedRecipients'],
    each: ownTexts,
    name: 'access:apps:<key>',
    id: 'access:apps:<key>:<value>',
    coveredBy: ['access:apps:<key>:*'],
    severity: 'medium',
    allows: 'Let other apps (<value>) receive its event <key>',
  },
  {
    at: ['modules.graph:connector.capabilities.replicatesPermissions'],
    each: ({ value }) => (value.type === 'scalar' && value.value ? [] : [{ text: '', line: value.line }]),
    name: 'access:everyone:<key>',
    severity: 'medium',
    allows: 'Show all that the connector <key> imports to every user, whoever may see it at its source',
  },
  {
    at: ['modules.jira:globalPermission.defaultGrants'],
    each: ownTexts,
    except: /^(none|jira-administrators)$/i,
    name: 'access:everyone:<key>',
    severity: 'low',
    allows: 'Give its own Jira permission <key> to every user when it is installed',
  },
];

/** The first module of each of these types is the gain. */
const FIRST_OF_TYPE: { at: string; severity: Severity; allows: string }[] = [
  {
    at: 'modules.bitbucket:dynamicPipelinesProvider',
    severity: 'critical',
    allows: 'Rewrite every pipeline that it is chosen for, and receive its variables',
  },
  { at: 'modules.apiRoute', severity: 'medium', allows: 'Offer a REST API of its own to callers outside the site' },
  {
    at: 'modules.rovo:agent',
    severity: 'medium',
    allows: 'Run an AI agent that reads what users give it and takes actions for them',
  },
  {
    at: 'modules.rovo:agentConnector',
    severity: 'medium',
    allows: 'Let users assign work to an AI agent that runs outside Atlassian',
  },
  { at: 'modules.rovo:mcp', severity: 'medium', allows: 'Offer tools to AI agents over MCP' },
  { at: 'modules.llm', severity: 'medium', allows: "Send data to Atlassian's hosted language models" },
  { at: 'services', severity: 'medium', allows: "Run its own containers in Atlassian's cloud" },
  { at: 'modules.sql', severity: 'low', allows: 'Keep its own data in a hosted SQL database' },
  { at: 'modules.objectStore', severity: 'low', allows: 'Keep its own files in a hosted object store' },
];

/** For these types, each module after the first is a gain too. */
const FURTHER_OF_TYPE: Row[] = [
  {
    at: ['modules.rovo:agent'],
    name: 'module:rovo:agent:<key>',
    onlyIfBaseHad: ['module:rovo:agent'],
    severity: 'medium',
    allows: 'Run another AI agent, <key>',
  },
  {
    at: ['modules.rovo:agentConnector'],
    name: 'module:rovo:agentConnector:<key>',
    onlyIfBaseHad: ['module:rovo:agentConnector'],
    severity: 'medium',
    allows: 'Let users assign work to another AI agent outside Atlassian, <key>',
  },
  {
    at: ['modules.rovo:mcp.tools'],
    name: 'module:rovo:mcp:<value>',
    onlyIfBaseHad: ['module:rovo:mcp'],
    severity: 'medium',
    allows: 'Offer another tool, <value>, to AI agents over MCP',
  },
  {
    at: ['modules.action'],
    unless: ['actionVerb', 'GET'],
    name: 'module:action:<key>',
    onlyIfBaseHad: ['module:rovo:agent', 'module:rovo:mcp'],
    severity: 'low',
    allows: 'Let AI agents change data through the action <key>',
  },
];

export const MODULE_POWERS: Row[] = [
  ...WEB_TRIGGERS,
  ...API_ROUTES,
  ...AUDIENCES,
  ...FIRST_OF_TYPE.map(({ at, ...rest }) => ({ at: [at], name: `module:${at.replace('modules.', '')}`, ...rest })),
  ...FURTHER_OF_TYPE,
];

function ownTexts({ value }: PathMatch): WrittenValue[] {
  return textsAt(value).map(({ value: text, line }) => ({ text, line }));
}

/** `GET /people`. */
function methodsAndPaths({ value: route }: PathMatch): WrittenValue[] {
  const orBlank = (key: string): { value: string; line: number }[] => {
    const texts = textsAt(route, key);
    return texts.length > 0 ? texts : [{ value: '', line: route.line }];
  };
  return orBlank('operation').flatMap((method) =>
    orBlank('path').map((path) => ({
      text: `${method.value.toUpperCase()} ${path.value}`.trim(),
      line: path.line,
      otherLine: method.line,
    })),
  );
}

/** A scope that stands in only one branch of a template does not count, since it may not be asked for. */
function scopesAskedOfCallers({ value: route }: PathMatch): { names: string[]; line: number } {
  const [list, ...alternatives] = lookup(route, 'scopes');
  const items = list?.type === 'list' && alternatives.length === 0 ? list.items : [];
  const names = items.flatMap((item) => (item.type !== 'choice' && isTextual(item) ? item.value : []));
  return { names, line: list?.line ?? route.line };
}
