import { quote } from '../model/text.ts';
import { digest } from '../platforms/digest.ts';
import type { UnknownField } from '../platforms/platform.ts';
import type { Rule, Violation } from './rule.ts';

export const unratedField: Rule = {
  id: 'unrated-field',
  severity: 'medium',
  summary: 'The manifest has a field that scope-audit does not know',
  openEnded: true,
  allowable: true,
  help: {
    when: "A Forge manifest adds or changes a module of an unknown type, or an unknown key at the top or under `permissions`, `remotes`, `providers` or an endpoint's `auth`.",
    example: {
      'manifest.yml': `
 permissions:
   scopes: [storage:app]
+  devices: [camera]`,
    },
    why: 'Atlassian keeps adding to the manifest. A field that is newer than this version of scope-audit may grant power that the report does not show.',
    fix: "Look the field up in Forge's manifest reference, then approve the finding or correct the key.",
  },

  checkDescriptor: ({ unknownFields = [] }) => unknownFields.flatMap(violationsFor),
};

function violationsFor({ path, owner, value, line, likelyMeant }: UnknownField): Violation[] {
  const field = path.join('.');
  const moduleType = path.length === 2 && path[0] === 'modules' ? path[1] : undefined;
  const what = moduleType === undefined ? `The field ${quote(field)}` : `The module type ${quote(moduleType)}`;
  const message = likelyMeant
    ? `${what} is not one that Forge is known to have, so the deploy likely fails. Did you mean ${quote(likelyMeant.join('.'))}?`
    : `${what} is not known to this version of scope-audit, so any power that it gives is not shown. Look it up in Forge's manifest reference.`;
  // Modules are compared one by one, since removing one grants nothing. Any other list may be a list of restrictions.
  const parts = moduleType !== undefined && value.type === 'list' && value.items.length > 0 ? value.items : [value];
  return parts.map((part) => ({ message, line, subject: `${field} ${owner} ${digest(part)}` }));
}
