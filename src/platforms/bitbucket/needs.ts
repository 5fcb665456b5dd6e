// What requires a scope in a Bitbucket Connect app, other than a call of an API path.
import { quote } from '../../model/text.ts';
import { descendants, entriesAt, isTextual, lookup, type Node, textsAt } from '../../syntax/tree.ts';
import { mayUse, mayUseAny, type Needs, type PlacedRequirement, UNKNOWN_MODULES } from '../needs.ts';
import { SOURCE_SIGNS } from './source-signs.ts';
import { EVENT_SCOPES, webhookEvents } from './webhooks.ts';

/** For each scope, the objects whose context parameters Bitbucket fills in only with it. */
const PARAMETERS = {
  account: /^(user|target_user|workspace|principal)$/,
  repository: /^(repository|branch|commit|file|directory)$/,
  pullrequest: /^pullrequest$/,
  snippet: /^snippet$/,
  issue: /^issue$/,
};
/** The same for the older parameters, such as `{repo_uuid}`. Their scopes are not documented. */
const OLD_PARAMETERS = {
  account: /^(user|target_user)_/,
  repository: /^(repo|file|branch|commit)_/,
  pullrequest: /^pull_?request_/,
};
const CONDITIONS = {
  account:
    /^(has_(account_permission|workspace_permission|addon|feature)|meets_access_requirements|user_has_premium|flag_is_active)$/,
  repository: /^(has_(permission|issue_permission|file)|property_exists|scm)$/,
};
/** `{user.uuid}`, and not a template's `{{user}}` or `${user}`. */
const CONTEXT_PARAMETER = /(?<![{$])\{(\w+)(\.[\w.]+)?\}/g;

export const needs: Needs = {
  client: 'connect',
  inDescriptor: async (tree) => [...webhooks(tree), ...contextParameters(tree), ...conditions(tree), ...modules(tree)],
  inSource: SOURCE_SIGNS,
  // The OpenAPI document asks for `email`, while the description of the scopes gives addresses to `account`.
  withOperation: (call) => (call.includes(' /user/emails') ? [mayUse('a call for email addresses', 'account')] : []),
  otherScopes: [],
};

function scopesFor(word: string, table: Record<string, RegExp>): string[] {
  return Object.keys(table).filter((scope) => table[scope]?.test(word));
}

/** Without the scope, Bitbucket leaves a parameter empty and takes a condition for false. */
function optional(reason: string, scope: string, line: number): PlacedRequirement {
  return { reason, line, confidence: 'certain', isOptional: true, anyOf: [[scope]] };
}

/** The rule `webhook-needs-scope` reports a webhook that lacks its scope, so here it only marks the scope as used. */
function webhooks(tree: Node): PlacedRequirement[] {
  return webhookEvents(tree).map(({ value, line }) => {
    const reason = `the webhook for ${quote(value)}`;
    if (value === '*') return { ...mayUse(reason, ...EVENT_SCOPES.values(), 'project'), line };
    const family = value.split(':')[0] ?? '';
    return { reason, line, confidence: 'likely', anyOf: [[EVENT_SCOPES.get(family) ?? family]] };
  });
}

function contextParameters(tree: Node): PlacedRequirement[] {
  const texts = lookup(tree, 'modules').flatMap(descendants).filter(isTextual);
  return texts.flatMap(({ value, line }) =>
    [...value.matchAll(CONTEXT_PARAMETER)].flatMap(([parameter, object = '']) => {
      const reason = `the context parameter ${quote(parameter)}`;
      return [
        ...scopesFor(object, PARAMETERS).map((scope) => optional(reason, scope, line)),
        ...scopesFor(object, OLD_PARAMETERS).map((scope) => ({ ...mayUse(reason, scope), line })),
      ];
    }),
  );
}

function conditions(tree: Node): PlacedRequirement[] {
  return lookup(tree, 'modules')
    .flatMap(descendants)
    .flatMap((value) => (value.type === 'map' ? textsAt(value, 'condition') : []))
    .flatMap(({ value, line }) =>
      scopesFor(value, CONDITIONS).map((scope) => optional(`the condition ${quote(value)}`, scope, line)),
    );
}

function modules(tree: Node): PlacedRequirement[] {
  const filledIn = mayUseAny(UNKNOWN_MODULES, 'everything');
  const byType = entriesAt(tree, 'modules').flatMap(({ key, value, line }): PlacedRequirement[] => {
    if (key === undefined) return [{ ...filledIn, line }];
    const reason = `the module ${quote(key)}`;
    if (key === 'proxy') return [{ ...mayUseAny(reason, 'everything'), line }];
    if (/^fileViews?$/.test(key)) return [{ ...mayUse(reason, 'repository'), line }];
    const scopes = key === 'oauthConsumer' ? textsAt(value, 'scopes') : [];
    return scopes.map((scope) => ({ ...mayUse('the OAuth consumer', scope.value), line: scope.line }));
  });
  const unknown = lookup(tree, 'modules').filter(({ type }) => type === 'dynamic');
  return [...unknown.map(({ line }) => ({ ...filledIn, line })), ...byType];
}
