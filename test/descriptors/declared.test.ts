// Where the scopes are found in a file that the policy names.
import { expect, test } from 'vitest';
import { auditChange, declared, rules } from '../support/audit.ts';
import { POLICY } from '../support/samples.ts';

async function findingsIn({ path, source, platform = 'bitbucket-connect' }) {
  const policy = `descriptors: [{ path: ${path}, platform: ${platform} }]`;
  const { apps } = await auditChange({ [POLICY]: policy }, { [path]: source });
  return apps.flatMap((app) => [...(rules(app).includes('all-scopes') ? [] : declared(app)), ...rules(app)]);
}

test.for([
  { what: 'a bare list', path: 'a.json', source: '["wiki"]' },
  { what: 'a section of the settings', path: 'a.yml', source: 'production:\n  scopes: [wiki]' },
  { what: 'the top, beside a section', path: 'a.yml', source: 'scopes: [wiki]\nlogin:\n  scopes: [team]' },
  { what: 'a default export', path: 'a.js', source: "export default ['wiki'];" },
  { what: 'module.exports', path: 'a.js', source: "module.exports = ['wiki'];" },
  { what: 'a variable, beside another list', path: 'a.js', source: "const scopes = ['wiki'], pages = ['team'];" },
  { what: 'a field', path: 'a.js', source: "const loginScopes = ['team']; class A { scopes = ['wiki'] }" },
  { what: 'a variable in PHP', path: 'a.php', source: "<?php $loginScopes = ['team']; $scopes = ['wiki'];" },
  {
    what: "a constant, beside a function's variable",
    path: 'a.js',
    source: "const APP_SCOPES = ['wiki']; function login() { const scopes = ['team']; }",
  },
  { what: 'a property with a prefix', path: 'a.js', source: "use({ ...other, appScopes: ['wiki'] });" },
  {
    what: 'a property, beside one with a prefix',
    path: 'a.js',
    source: "use({ scopes: ['wiki'], loginScopes: ['team'] });",
  },
])('the scopes are those of $what', async (row) => {
  expect(await findingsIn(row)).toEqual(['wiki']);
});

test.for([
  { what: 'a bare `scopes`', source: 'scopes: [storage:app]' },
  {
    what: '`permissions`, beside a bare `scopes`',
    source: 'scopes: [read:jira-work]\npermissions:\n  scopes: [storage:app]',
  },
])("a manifest's scopes are those of $what", async ({ source }) => {
  expect(await findingsIn({ path: 'a.yml', source, platform: 'forge' })).toEqual(['storage:app']);
});

test.for([
  {
    what: 'a key and no scopes of its own',
    path: 'a.yml',
    source: 'key: a\nlogin:\n  scopes: [wiki]',
    findings: ['all-scopes'],
  },
  {
    what: 'permissions without scopes',
    path: 'a.yml',
    source: 'permissions: {}\nlogin:\n  scopes: [storage:app]',
    platform: 'forge',
    findings: [],
  },
  { what: 'no list', path: 'a.js', source: 'export const port = 1;', findings: ['unreadable'] },
])('a file with $what has the findings $findings', async (row) => {
  expect(await findingsIn(row)).toEqual(row.findings);
});
