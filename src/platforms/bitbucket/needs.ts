// What needs a scope in a Bitbucket Connect app without showing a path: webhooks, context parameters and conditions.
import { quote } from '../../model/text.ts';
import { descendants, entriesAt, isTextual, lookup, type Node, textsAt } from '../../syntax/tree.ts';
import { GIT_CLONE, GIT_PUSH, HANDED_CLIENT, mayUse, type Needs, type PlacedRequirement } from '../needs.ts';
import { EVENT_SCOPES, webhookEvents } from './webhooks.ts';

/** For each scope, the objects whose context parameters it fills. */
const PARAMETERS = {
  account: /^(user|target_user|workspace|principal)$/,
  repository: /^(repository|branch|commit|file|directory)$/,
  pullrequest: /^pullrequest$/,
  snippet: /^snippet$/,
  issue: /^issue$/,
};
/** The same for the older parameters, such as `{repo_uuid}`, of which the documentation says nothing. */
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

export const needs: Needs = {
  client: 'connect',
  inDescriptor: async (tree) => [...webhooks(tree), ...inModules(tree), ...handedOut(tree)],
  inSource: [
    HANDED_CLIENT,
    {
      pattern: GIT_CLONE,
      beside: /bitbucket|x-token-auth/i,
      reason: 'a git clone',
      confidence: 'likely',
      anyOf: [['repository']],
    },
    {
      pattern: GIT_PUSH,
      beside: /bitbucket|x-token-auth/i,
      reason: 'a git push',
      confidence: 'likely',
      anyOf: [['repository:write']],
    },
    {
      pattern: /\blinks\W[^\n]{0,40}\bhref\b/,
      reason: 'a link that Bitbucket gave, which may be followed',
      confidence: 'possible',
      anyScopeOf: 'bitbucket',
    },
  ],
  // The document asks for `email`, and the description of the scopes gives addresses to `account`.
  withOperation: (call) => (call.includes(' /user/emails') ? [mayUse('reading email addresses', 'account')] : []),
  otherScopes: [],
};

function scopesFitting(table: Record<string, RegExp>, word: string): string[] {
  return Object.keys(table).filter((scope) => table[scope]?.test(word));
}

/** A webhook without its scope is a problem of its own, so here it is only a use. */
function webhooks(tree: Node): PlacedRequirement[] {
  return webhookEvents(tree).flatMap(({ value, line }): PlacedRequirement | [] => {
    const reason = `the webhook for ${quote(value)}`;
    if (value === '*') return { ...mayUse(reason, ...EVENT_SCOPES.values(), 'project'), line };
    const family = value.split(':')[0] ?? '';
    return { reason, line, confidence: 'likely', anyOf: [[EVENT_SCOPES.get(family) ?? family]] };
  });
}

function inModules(tree: Node): PlacedRequirement[] {
  const values = lookup(tree, 'modules').flatMap(descendants);
  const parameters = values.filter(isTextual).flatMap(({ value, line }) =>
    [...value.matchAll(/(?<![{$])\{(\w+)(\.[\w.]+)?\}/g)].flatMap(([parameter, object = '']): PlacedRequirement[] => {
      const reason = `the context parameter ${quote(parameter)}`;
      return [
        ...scopesFitting(PARAMETERS, object).map(
          (scope): PlacedRequirement => ({ reason, line, confidence: 'certain', isOptional: true, anyOf: [[scope]] }),
        ),
        ...scopesFitting(OLD_PARAMETERS, object).map((scope) => ({ ...mayUse(reason, scope), line })),
      ];
    }),
  );
  const conditions = values
    .flatMap((value) => (value.type === 'map' ? textsAt(value, 'condition') : []))
    .flatMap(({ value, line }) =>
      scopesFitting(CONDITIONS, value).map(
        (scope): PlacedRequirement => ({
          reason: `the condition ${quote(value)}`,
          line,
          confidence: 'certain',
          isOptional: true,
          anyOf: [[scope]],
        }),
      ),
    );
  return [...parameters, ...conditions];
}

function handedOut(tree: Node): PlacedRequirement[] {
  const unknown = lookup(tree, 'modules').filter(({ type }) => type === 'dynamic');
  return [
    ...unknown.map(
      ({ line }): PlacedRequirement => ({
        reason: 'modules that are filled in later',
        line,
        confidence: 'possible',
        anyScopeOf: 'everything',
      }),
    ),
    ...entriesAt(tree, 'modules').flatMap(({ key, value, line }): PlacedRequirement[] => {
      if (key === undefined || key === 'proxy')
        return [
          { reason: 'a proxy, or a module that is not known', line, confidence: 'possible', anyScopeOf: 'everything' },
        ];
      if (/^fileViews?$/.test(key)) return [{ ...mayUse(`the module ${quote(key)}`, 'repository'), line }];
      const scopes = key === 'oauthConsumer' ? textsAt(value, 'scopes') : [];
      return scopes.map((scope) => ({ ...mayUse('the OAuth consumer', scope.value), line: scope.line }));
    }),
  ];
}
