import { isEmpty, lookup } from '../syntax/tree.ts';
import type { Rule } from './rule.ts';

export const unknownPlatform: Rule = {
  id: 'unknown-platform',
  severity: 'medium',
  summary: 'The product of a descriptor without scopes is unknown',
  help: {
    when: 'A Connect descriptor has no scopes, and nothing in it shows whether it is for Bitbucket, Jira or Confluence.',
    example: {
      'atlassian-connect.json': `
+{ "key": "tidy", "baseUrl": "https://tidy.example.com" }`,
    },
    why: 'Without `scopes`, an app holds no scope on Jira and Confluence, and every scope on Bitbucket.',
    fix: 'Add `scopes`, even an empty list. Or name the platform in the [policy](policy.md) or with `--platform`.',
  },

  checkDescriptor({ platform, tree }) {
    if (platform !== undefined || !lookup(tree, 'scopes').some(isEmpty)) return [];
    const message =
      'The descriptor has no `scopes`, and does not show which product it is for. On Jira or Confluence that grants no scope, but on Bitbucket it grants all of them. Add `scopes`, or name the platform in the policy or with `--platform`.';
    return [{ message, line: tree.line, subject: '' }];
  },
};
