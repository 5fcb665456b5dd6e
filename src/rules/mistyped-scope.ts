import { quote } from '../model/text.ts';
import { counterpartsOf } from '../platforms/counterparts.ts';
import { likelyMeant } from '../platforms/scope-list.ts';
import type { Product } from '../platforms/signs.ts';
import { keysAt } from '../syntax/tree.ts';
import type { DescriptorFacts, Rule } from './rule.ts';

/** Forge's names lie close together, so a name that is more edits than this from all of them may be a new scope. */
const MAX_EDITS = 2;
/** Each scope that is checked is compared with every known name. */
const MAX_CHECKED = 200;

export const mistypedScope: Rule = {
  id: 'mistyped-scope',
  severity: 'medium',
  summary: 'A scope looks like a misspelling of one that Forge has',
  help: {
    when: "A Forge scope is not a known name but is close to one, or is Connect's spelling of one. It still counts as a gain, since Forge's list of scopes grows.",
    example: {
      'manifest.yml': `
 permissions:
   scopes:
     - storage:app
+    - read:jira-works`,
    },
    why: 'Forge refuses to deploy a manifest with a scope that it does not have.',
    fix: 'Use the name that the message suggests.',
  },

  checkDescriptor: (descriptor) =>
    descriptor.scopeLists.flatMap(({ scopes, catalogue }) => {
      // A name that the platform cannot rate at all is an `unknown-scope`.
      const unlisted = scopes.filter(({ name, info }) => info && !catalogue.get(name)).slice(0, MAX_CHECKED);
      const products = unlisted.length > 0 ? likelyProducts(descriptor) : [];
      return unlisted.flatMap(({ written, line, span }) => {
        const [counterpart] = [
          ...counterpartsOf(written, 'bitbucket'),
          ...products.flatMap((product) => counterpartsOf(written.toUpperCase(), product)),
        ];
        const meant = counterpart?.forge ?? likelyMeant(written, catalogue.names, MAX_EDITS);
        if (!meant) return [];
        const fault = counterpart ? 'is how Connect spells a scope' : 'is not a scope that Forge is known to have';
        const message = `${quote(written)} ${fault}, so the deploy likely fails. Did you mean ${quote(meant)}?`;
        return { message, line, subject: written, fix: span && { span, rename: meant } };
      });
    }),
};

/** Jira and Confluence share Connect's names. The product that the manifest mentions comes first. */
function likelyProducts({ scopeLists, tree }: DescriptorFacts): Product[] {
  const mentions = [
    ...scopeLists.flatMap(({ scopes }) => scopes.map(({ name }) => name)),
    ...keysAt(tree, 'modules'),
    ...keysAt(tree, 'connectModules'),
  ];
  return mentions.some((word) => /confluence|^macro$/.test(word)) ? ['confluence', 'jira'] : ['jira', 'confluence'];
}
