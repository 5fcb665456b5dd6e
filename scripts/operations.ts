// Turns Atlassian's OpenAPI documents for one product into its table of methods, paths and scopes.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { messageOf } from '../src/model/errors.ts';
import { unique, uniqueBy } from '../src/model/lists.ts';
import { oneOf } from '../src/model/text.ts';
import { platformOf } from '../src/platforms/index.ts';
import { PRODUCTS, type Row, type Table, unpack } from '../src/platforms/operations.ts';
import type { Product } from '../src/platforms/signs.ts';
import { administrativeScopes } from './administrative.ts';
import { type Documented, readDocument } from './openapi.ts';

const USAGE = 'Usage: npm run operations -- PRODUCT YYYY-MM-DD DOCUMENT... [--old DOCUMENT]... [--output FILE]';

/** A call without the names of its parameters, which differ between versions of a document. */
function routeOf({ call }: Documented): string {
  return call.replace(/\{[^}]*\}/g, '{}');
}

function readTable(file: string): Documented[] {
  if (!existsSync(file)) return [];
  return unpack(JSON.parse(readFileSync(file, 'utf8')) as Table).operations.map(({ call, connect, oauth }) => {
    const scopesIn = (wanted: string): string[] | null => oauth.find(({ state }) => state === wanted)?.scopes ?? null;
    return { call, connect, current: scopesIn('Current'), beta: scopesIn('Beta') };
  });
}

function tableText(date: string, operations: Documented[], retired: Documented[]): string {
  const sets = ({ connect, current, beta }: Documented): (string[] | null)[] => [connect, current, beta];
  const scopes = unique([...operations, ...retired].flatMap(sets).flatMap((set) => set ?? [])).sort();
  const places = (set: string[] | null): number[] | null => set?.map((scope) => scopes.indexOf(scope)) ?? null;
  const pathOf = ({ call }: Documented): string => call.slice(call.indexOf(' '));
  const rows = (list: Documented[]): Row[] =>
    list
      .toSorted((a, b) => Number(pathOf(a) > pathOf(b)) - Number(pathOf(a) < pathOf(b)))
      .map(({ call, connect, current, beta }) => [call, places(connect), places(current), places(beta)]);
  const lines = (items: unknown[]): string => `[\n${items.map((item) => JSON.stringify(item)).join(',\n')}\n]`;
  return `{"date":"${date}","scopes":${lines(scopes)},"operations":${lines(rows(operations))},"retired":${lines(rows(retired))}}\n`;
}

function tablePath(product: Product): string {
  return `src/platforms/${product}/operations.json`;
}

function writeAdministrative(): void {
  const tables = PRODUCTS.map((product) => unpack(JSON.parse(readFileSync(tablePath(product), 'utf8')) as Table));
  const current = tables.flatMap(({ operations }) => operations).filter(({ isRetired }) => !isRetired);
  writeFileSync(
    'src/platforms/forge/administrative.json',
    `${JSON.stringify(administrativeScopes(current), null, 2)}\n`,
  );
}

/** A message for each scope that the operations name and the catalogue lacks. */
async function uncatalogued(operations: Documented[], product: Product): Promise<string[]> {
  const used = {
    [product === 'bitbucket' ? 'bitbucket-connect' : 'connect']: operations.flatMap(({ connect }) => connect ?? []),
    forge: operations.flatMap(({ current, beta }) => [...(current ?? []), ...(beta ?? [])]),
  };
  const lists = Object.entries(used).map(async ([id, scopes]) => {
    const { title, load } = platformOf(id);
    const { catalogue } = await load();
    return unique(scopes)
      .filter((scope) => !catalogue.get(scope))
      .map((scope) => `The ${title} catalogue lacks ${scope}. Add it, with a severity and a description.`);
  });
  return (await Promise.all(lists)).flat();
}

async function main(): Promise<number> {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { old: { type: 'string', multiple: true, default: [] }, output: { type: 'string' } },
  });
  const [name, date = '', ...files] = positionals;
  const product = oneOf('The product', name, PRODUCTS);
  if (!product || !/^\d{4}-\d\d-\d\d$/.test(date) || files.length === 0) throw new Error(USAGE);
  const output = values.output ?? tablePath(product);
  const read = (file: string): Documented[] => {
    try {
      return readDocument(file, product);
    } catch (error) {
      throw new Error(`${file}: ${messageOf(error)}`);
    }
  };
  const operations = uniqueBy(files.flatMap(read), ({ call }) => call);
  // Apps keep calling operations that Atlassian has dropped from its documents, so the previous table's rows are kept.
  const routes = new Set(operations.map(routeOf));
  const earlier = uniqueBy([...readTable(output), ...values.old.flatMap(read)], routeOf);
  const retired = earlier.filter((operation) => !routes.has(routeOf(operation)));
  writeFileSync(output, tableText(date, operations, retired));
  console.log(`Wrote ${operations.length} operations, and ${retired.length} retired ones, to ${output}.`);
  if (!values.output) writeAdministrative();
  const lacking = await uncatalogued(operations, product);
  for (const line of lacking) console.error(line);
  return lacking.length > 0 ? 1 : 0;
}

try {
  process.exitCode = await main();
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 2;
}
