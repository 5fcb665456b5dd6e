import { expect, test } from 'vitest';
import { change, names, read, rules } from '../support/audit.ts';
import { connectApp, DESCRIPTOR } from '../support/samples.ts';

const JIRA = { modules: { jiraIssueFields: [] } };
const CONFLUENCE = { modules: { dynamicContentMacros: [] } };

test.for([
  [JIRA, ['ADMIN', 'DELETE', 'PROJECT_ADMIN', 'WRITE']],
  [CONFLUENCE, ['ADMIN', 'DELETE', 'SPACE_ADMIN', 'WRITE']],
  [{}, ['ADMIN', 'DELETE', 'PROJECT_ADMIN', 'SPACE_ADMIN', 'WRITE']],
])('ADMIN brings the chain of its product, and not ACT_AS_USER (%j)', async ([fields, gained]) => {
  const app = await change(DESCRIPTOR, connectApp(['READ'], fields), connectApp(['admin'], fields));
  expect([app.platform, names(app.gained)]).toEqual(['connect', gained]);
});

test('a change of case, or of what shows the product, changes nothing', async () => {
  for (const [before, after] of [
    [{}, JIRA],
    [JIRA, {}],
  ]) {
    expect(await change(DESCRIPTOR, connectApp(['admin'], before), connectApp(['ADMIN'], after))).toMatchObject({
      gained: [],
      lost: [],
      problems: [],
    });
  }
});

test.for([undefined, ['NONE']])('scopes of %j are none', async (scopes) => {
  expect(await change(DESCRIPTOR, connectApp(['READ']), connectApp(scopes))).toMatchObject({
    gained: [],
    problems: [],
    lost: [{ name: 'READ' }],
  });
});

test('without scopes or a sign of the product, the platform is unknown', async () => {
  expect(rules(await read(DESCRIPTOR, connectApp(undefined, { contexts: ['account'] })))).toEqual(['unknown-platform']);
  expect(rules(await read(DESCRIPTOR, connectApp(undefined, JIRA)))).toEqual([]);
});

test('an app of unknown platform is not taken to have held everything', async () => {
  expect(names((await change(DESCRIPTOR, connectApp(), connectApp(['repository:admin']))).gained)).toEqual([
    'repository:admin',
  ]);
});

test("a Jira app that takes on Bitbucket's modules and drops its scopes holds all of Bitbucket's", async () => {
  const app = await change(DESCRIPTOR, connectApp(['READ']), connectApp(undefined, { modules: { repoPages: [] } }));
  expect([app.platform, rules(app)]).toEqual(['bitbucket-connect', ['all-scopes']]);
});
