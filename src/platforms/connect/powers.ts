// What a Connect descriptor grants besides its scopes, whatever the product.
import { type Grant, idOf } from '../../model/grant.ts';
import { descendants, isTextual, type Node, PLACEHOLDER, textsAt } from '../../syntax/tree.ts';
import { type WrittenValue, withLikelyUrls } from '../address-coverage.ts';
import { isLoopback, withoutPlaceholders } from '../origin.ts';
import type { PathMatch } from '../path-query.ts';
import type { PowerRow } from '../power-table.ts';

/** Modules whose URL Atlassian's servers call, with a token, and no browser loads. */
const CALLED_MODULE = /(^|:)(webhooks?|proxy|staticContentMacros|jiraJqlFunctions|jiraSearchRequestViews)$/;
const CALLED_FIELD = /^(triggered|condition)$/;
/** Modules whose URL is a plain link, unless it opens in a dialog. */
const LINKING_MODULE = /(^|:)(webItems?|webSections|linkers|oauthConsumer|jiraDevelopmentTool)$|Provider$/;
const PICTURE_MODULE = /^(icons?|logo)$/;
/** Fields that hold a picture, a link or a pattern. */
const PASSIVE_FIELD = /icon|image|logo|screenshot|thumbnail|documentation|autoconvert|^(params|links|vendor)$/i;
const URL_FIELD = /^(url|destination|condition)$/;
const ABSOLUTE = /^\s*([^/\s?#]*:)?\/\//;
const SERVER_WORD = /URL|HOST|ORIGIN|DOMAIN/;
const REST_OF_HOST = /^[\w.@-]*\w\.[a-z]{2,}([:/]|$)/i;

/** Whoever controls the server that a Connect app runs on gets the shared secrets of its installations. */
export const BASE_URL = {
  name: 'base-url:<origin>',
  id: 'base-url:<server>',
  severity: 'high',
  allows: 'Send its shared secrets, webhooks and users to the server <origin>',
} as const;

/** The origin in the name of a `base-url` grant. */
export function serverOf({ name }: Pick<Grant, 'name'>): string {
  return name.slice('base-url:'.length);
}

/** A `base-url` grant is `low` when its host is local, reserved or a placeholder. */
export function isRealServer({ kind, severity }: Grant): boolean {
  return kind === 'base-url' && severity !== 'low';
}

const SECRETS_TO = 'callback:lifecycle:<origin>';

/** The rows for absolute URLs in modules. `section` is `modules` in Connect, and `connectModules` in a Forge manifest. */
export function moduleRows(section: string, lifecycle: string[]): PowerRow<unknown>[] {
  return [
    {
      at: lifecycle,
      each: ({ value }) => everyUrl(value).filter(isAbsolute),
      name: 'callback:<origin>',
      id: SECRETS_TO,
      severity: 'high',
      allows: "Have Atlassian send each installation's shared secret to <origin>, which is not its own server",
      coveredBy: [BASE_URL.id],
    },
    {
      at: [`${section}.*`],
      each: (match, _, descriptor) => urlsOf(match, descriptor, 'called'),
      name: 'callback:<origin>',
      severity: 'high',
      allows: 'Have Atlassian send its events and tokens to <origin>, which is not its own server',
      coveredBy: [BASE_URL.id, SECRETS_TO],
    },
    {
      at: [`${section}.*`],
      each: (match, _, descriptor) => urlsOf(match, descriptor, 'framed'),
      name: 'egress:frames:<origin>',
      severity: 'medium',
      allows: 'Embed pages from <origin>, which is not its own server',
      coveredBy: [BASE_URL.id],
    },
  ];
}

export const CONNECT_POWERS: PowerRow<unknown>[] = [
  { at: ['baseUrl', 'regionBaseUrls.*'], each: ({ value }) => everyUrl(value), ...BASE_URL },
  ...moduleRows('modules', ['lifecycle']),
];

/** Marks the URLs on the app's own server as redundant, and drops a `baseUrl` that is only a fallback for development. */
export function discountOwnServer(grants: Grant[]): Grant[] {
  const servers = grants.filter(({ kind }) => kind === 'base-url');
  const own = new Set(servers.map(idOf));
  const isLocal = (server: Grant): boolean => isLoopback(serverOf(server));
  // Atlassian cannot reach the local machine, so if there is any other value, that is the real one.
  const fallbacks = new Set(servers.every(isLocal) ? [] : servers.filter(isLocal));
  return grants
    .filter((grant) => !fallbacks.has(grant))
    .map((grant) => (grant.coveredBy?.some((name) => own.has(name)) ? { ...grant, isRedundant: true } : grant));
}

function everyUrl(node: Node): WrittenValue[] {
  return descendants(node)
    .filter(isTextual)
    .filter(({ value }) => value.trim() !== '')
    .flatMap((url) => withLikelyUrls(url));
}

/** Whether a URL may lead to another server. If it starts with a placeholder, the placeholder's name decides. */
function isAbsolute({ text }: WrittenValue): boolean {
  if (ABSOLUTE.test(withoutPlaceholders(text))) return true;
  const [hole = ''] = (text.search(PLACEHOLDER) === 0 && text.match(PLACEHOLDER)) || [];
  if (!SERVER_WORD.test(hole.toUpperCase())) return false;
  // `{{localBaseUrl}}.example.com` and `${HOOK_URL}/a` lead elsewhere, while `${BASE_URL}/a` is the app's own server.
  return REST_OF_HOST.test(text.slice(hole.length)) || (SERVER_WORD.test(hole) && !/BASE/.test(hole));
}

/** A module's absolute URLs that Atlassian's servers call, or that the browser loads in a frame. */
function urlsOf({ value, type }: PathMatch, descriptor: Node, use: 'called' | 'framed'): WrittenValue[] {
  if (PICTURE_MODULE.test(type)) return [];
  if (type.endsWith('lifecycle')) return use === 'called' ? everyUrl(value).filter(isAbsolute) : [];
  const opensDialog = textsAt(value, 'target', 'type').some((target) => /dialog/i.test(target.value));
  const pageUse = LINKING_MODULE.test(type) && !opensDialog ? 'linked' : 'framed';
  return [...urlFields(value, CALLED_MODULE.test(type) ? 'called' : pageUse, new Set())]
    .filter((field) => field.use === use)
    .flatMap(({ node }) => textsAt(node).flatMap((url) => withLikelyUrls(url, descriptor)))
    .filter(isAbsolute);
}

/** Every URL field at any depth of a module, with how its URL is used. */
function* urlFields(node: Node, use: string, seen: Set<Node>): Generator<{ node: Node; use: string }> {
  if (seen.has(node)) return;
  seen.add(node);
  const inner = node.type === 'choice' ? node.options : node.type === 'list' ? node.items : [];
  for (const item of inner) yield* urlFields(item, use, seen);
  for (const { key = '', value } of node.type === 'map' ? node.entries : []) {
    // A proxy's keys are its paths, which may hold any word.
    if (PASSIVE_FIELD.test(key) && !key.startsWith('/')) continue;
    const innerUse = CALLED_FIELD.test(key) ? 'called' : use;
    if (URL_FIELD.test(key)) yield { node: value, use: innerUse };
    yield* urlFields(value, innerUse, seen);
  }
}
