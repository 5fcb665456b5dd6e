// Where a Connect app runs. Whoever has that origin gets the app's shared secrets.
import type { Grant } from '../model/grant.ts';
import { type Dynamic, entriesAt, type Node, PLACEHOLDER, type Text, textsAt } from '../syntax/tree.ts';
import { originOf } from './origin.ts';

/** One placeholder is as unknown as another, so trading them changes nothing that can be seen. */
const UNKNOWN = 'base-url:…';
const ONLY_PLACEHOLDERS = /^base-url:(\w+:\/\/)?…(:?…)*$/;
/** `$BASE_URL`, `<NGROK_URL>` or `@url@`: the holes of tools that have no tags. */
const BARE_PLACEHOLDER = /^\s*([<@%]|\$\w|[A-Z_]+\s*$)/;
const URL_IN_CODE = /https?:\/\/[\w.:@-]+(?=["'`}/]|$)/gm;
const LOOPBACK = /^base-url:\w+:\/\/(localhost|127\.0\.0\.1)(:|$)/;

export function baseUrlGrants(descriptor: Node): Grant[] {
  const written = entriesAt(descriptor).flatMap(({ key, value }) => (key === 'baseUrl' ? textsAt(value) : []));
  const grants = written.filter(({ value }) => value.trim() !== '').flatMap(withLikelyOrigins);
  // Beside another value, the local machine is a fallback for development, which Atlassian cannot reach.
  const reachable = grants.filter(({ name }) => !LOOPBACK.test(name));
  return reachable.length > 0 ? reachable : grants;
}

/** A URL that feeds an unknown value, such as a variable's default, is likely where the app runs. */
function withLikelyOrigins(url: Text | Dynamic): Grant[] {
  const own = grantFor(url.value, url.line);
  const feeding = url.type === 'dynamic' && own.id === UNKNOWN ? (url.identity.match(URL_IN_CODE) ?? []) : [];
  return [own, ...feeding.map((likely): Grant => ({ ...grantFor(likely, url.line), inferred: true }))];
}

function grantFor(url: string, line: number): Grant {
  const isBare = url.search(PLACEHOLDER) < 0 && BARE_PLACEHOLDER.test(url);
  const name = `base-url:${isBare ? url : originOf(url)}`;
  const id = isBare ? UNKNOWN : name.replace(PLACEHOLDER, '…').replace(ONLY_PLACEHOLDERS, UNKNOWN);
  const description = 'Send its shared secrets, webhooks and users to a different server';
  return { kind: 'base-url', name, id, severity: 'high', description, line, via: [] };
}
