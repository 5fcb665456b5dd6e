import { quote } from '../model/text.ts';
import type { ChangeFacts, Rule } from './rule.ts';

export const movedToIgnored: Rule = {
  id: 'moved-to-ignored',
  severity: 'high',
  summary: 'The descriptor moves to a path that the policy ignores',
  help: {
    when: 'A descriptor moves to a path that the policy ignores, becomes a symbolic link to one, or moves into a test folder.',
    example: {
      'atlassian-connect.json': `
-{ "key": "tidy", "scopes": ["READ"] }`,
      'test/fixtures/atlassian-connect.json': `
+{ "key": "tidy", "scopes": ["READ"] }`,
    },
    why: 'A later pull request could widen the app there without a warning.',
    fix: 'Keep the descriptor outside `ignore` and outside test folders, or name it under `descriptors` in the [policy](policy.md).',
  },

  checkChange(change) {
    const message = intoIgnoredPath(change) ?? intoTestFolder(change);
    return message ? [{ message, line: 1, subject: '' }] : [];
  },
};

function intoIgnoredPath({ pair: { before, after }, selection }: ChangeFacts): string | undefined {
  const newLinkTarget = after?.linkTarget === before?.linkTarget ? undefined : after?.linkTarget;
  const ignored = [after?.path, newLinkTarget].find((path) => path && selection.isIgnored(path));
  if (ignored === undefined) return undefined;
  return `The descriptor moves to ${quote(ignored)}, which the policy ignores, so later changes to it will not be audited. Keep it outside \`ignore\`.`;
}

function intoTestFolder({ pair: { before, after } }: ChangeFacts): string | undefined {
  if (!before || before.isFixture || !after?.isFixture) return undefined;
  return `The descriptor moves to ${quote(after.path)}, under a test folder, so later changes to it will be rated low and bring no comment. If it is a real app, name it under \`descriptors:\` in the policy.`;
}
