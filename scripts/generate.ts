// Writes the files that are made from tables in the source: the reference pages and the policy's JSON Schema.
import { writeFileSync } from 'node:fs';
import { toJsonSchema } from '@valibot/to-json-schema';
import { PolicySchema } from '../src/verdict/policy-schema.ts';
import { powersPage, rulesPage, scopesPage } from './reference.ts';

writeFileSync('docs/scopes.md', await scopesPage());
writeFileSync('docs/powers.md', powersPage());
writeFileSync('docs/rules.md', rulesPage());

const schema = { title: 'scope-audit policy', ...toJsonSchema(PolicySchema) };
writeFileSync('policy.schema.json', `${JSON.stringify(schema, null, 2)}\n`);
