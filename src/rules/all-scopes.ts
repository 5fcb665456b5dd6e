import type { Rule } from './rule.ts';

export const allScopes: Rule = {
  id: 'all-scopes',
  severity: 'critical',
  summary: 'A Bitbucket descriptor without scopes holds all of them',
  help: {
    when: 'A Bitbucket Connect descriptor has no `scopes` key, or its value is `null`.',
    example: {
      'atlassian-connect.json': `
 {
-  "scopes": ["repository"],
   "key": "tidy"
 }`,
    },
    why: 'It looks like a removal, but Bitbucket then grants every scope, including those that delete repositories and accounts.',
    fix: 'List the scopes that the app needs, or write `[]` for none.',
  },

  checkDescriptor({ defaultsToAll, grants }) {
    if (!defaultsToAll) return [];
    const cause = defaultsToAll.type === 'absent' ? 'There is no `scopes` key' : '`scopes` is null';
    const total = grants.filter(({ kind }) => kind === 'scope').length;
    const message = `${cause}, so Bitbucket grants all ${total} scopes. List the scopes that the app needs, or \`[]\` for none.`;
    return [{ message, line: defaultsToAll.line, subject: '' }];
  },
};
