import { quote } from '../model/text.ts';
import { bitbucketScopes } from '../platforms/bitbucket/scopes.ts';
import type { Catalogue } from '../platforms/catalogue.ts';
import { connectScopes } from '../platforms/connect/scopes.ts';
import { forgeSigns } from '../platforms/forge/signs.ts';
import { type DeclaredScope, likelyMeant } from '../platforms/scope-list.ts';
import type { Rule, Violation } from './rule.ts';

export const unknownScope: Rule = {
  id: 'unknown-scope',
  severity: 'critical',
  summary: 'The scope is not known',
  openEnded: true,
  help: {
    when: "A name is not a scope of a platform whose scopes are all known: Connect, Pipelines, and Forge's `:bitbucket` scopes. The name does not count as a gain.",
    example: {
      'atlassian-connect.json': `
 {
   "key": "tidy",
-  "scopes": ["repository"]
+  "scopes": ["repository", "pullrequests"]
 }`,
    },
    why: 'Either the name is wrong and the install fails, or the scope is newer than this version of scope-audit and its power is not shown.',
    fix: 'Correct the name. If Atlassian has added the scope, look it up and approve the finding.',
  },

  checkDescriptor: ({ scopeLists }) =>
    scopeLists.flatMap(({ scopes, catalogue }) =>
      scopes.filter(({ info }) => !info).map((scope) => violationFor(scope, catalogue)),
    ),
};

function violationFor({ written, line, span }: DeclaredScope, catalogue: Catalogue): Violation {
  const platform = otherPlatformWith(written, catalogue);
  const meant = platform ? undefined : likelyMeant(written, catalogue.names);
  const hint = meant ? ` Did you mean ${quote(meant)}?` : '';
  // The JSON spelling shows stray spaces.
  const name = quote(JSON.stringify(written));
  const message = platform
    ? `${name} is a scope of ${platform}, which this app is not for, so the install likely fails.`
    : `${name} is not a known scope. If it is a typo, the install fails. If it is new, what it allows is not shown here.${hint}`;
  return { message, line, subject: written, fix: meant && span ? { span, rename: meant } : undefined };
}

function otherPlatformWith(name: string, own: Catalogue): string | undefined {
  if (bitbucketScopes.get(name)) return 'Bitbucket Connect';
  if (connectScopes.get(name.toUpperCase())) return 'Jira and Confluence Connect';
  const usesForgeNames = own.names.some((scope) => forgeSigns.isScope(scope));
  return !usesForgeNames && forgeSigns.isScope(name) ? 'Forge' : undefined;
}
