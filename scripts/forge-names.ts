// Turns a list of the names that Forge accepts into the tables of scopes, module types and events.
// Usage: npx tsx scripts/forge-names.ts FILE, where FILE is JSON in the shape of `Names`.
import { readFileSync, writeFileSync } from 'node:fs';
import * as v from 'valibot';

const Words = v.array(v.string());
const Names = v.object({
  scopes: Words,
  modules: Words,
  events: v.array(v.object({ events: Words, needs: v.array(Words) })),
});

const [file] = process.argv.slice(2);
if (!file) throw new Error('Usage: npx tsx scripts/forge-names.ts FILE');
const { scopes, modules, events } = v.parse(Names, JSON.parse(readFileSync(file, 'utf8')));
const lines = (items: unknown[]): string => `[\n${items.map((item) => JSON.stringify(item)).join(',\n')}\n]`;
writeFileSync(
  'src/platforms/forge/names.json',
  `{"scopes":${lines(scopes.sort())},"modules":${lines(modules.sort())}}\n`,
);
writeFileSync('src/platforms/forge/events.json', `${lines(events)}\n`);
