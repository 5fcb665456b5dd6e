// The ways in which people build a list of scopes in JavaScript and TypeScript.
import { each, held, others, quoted, rows } from './writing.ts';

const flag = ({ state }) => ({ on: 'true', off: 'false', dev: 'Boolean(process.env.DEV)' })[state];
const table = (items, row) => `[\n${rows(items, (item) => `  ${row(item)},`)}\n]`;
const features = (items) => table(items, (item) => `{ id: '${item.word}', scope: '${item.scope}', on: ${flag(item)} }`);
const switches = (items) => `{ ${each(items, (item) => `'${item.scope}': ${flag(item)}`)} }`;
const ordered = (items) => quoted([...held(items), ...others(items)]);

/** Each defines the list `n`, and may define names that start with `n`. These can hold scopes that depend on the environment. */
const CONDITIONAL = {
  'spread ternaries': (n, items) =>
    `const ${n} = [${each(items, (item) => `...(${flag(item)} ? ['${item.scope}'] : [])`)}];`,
  'filter(Boolean)': (n, items) =>
    `const ${n} = [${each(items, (item) => `${flag(item)} && '${item.scope}'`)}].filter(Boolean);`,
  'constant flags': (n, items) =>
    `${rows(items, (item) => `const ${n}_${item.word} = ${flag(item)};`)}\nconst ${n} = [];\n${rows(items, (item) => `if (${n}_${item.word}) ${n}.push('${item.scope}');`)}`,
  'an object of flags': (n, items) =>
    `const ${n}Flags = { ${each(items, (item) => `${item.word}: ${flag(item)}`)} };\nlet ${n} = [];\n${rows(items, (item) => `if (${n}Flags.${item.word}) {\n  ${n} = [...${n}, '${item.scope}'];\n}`)}`,
  'negated flags': (n, items) =>
    `const ${n}Off = { ${each(items, (item) => `${item.word}: !${flag(item)}`)} };\nconst ${n} = [];\n${rows(items, (item) => `${n}Off.${item.word} || ${n}.unshift('${item.scope}');`)}`,
  'filter and map': (n, items) =>
    `const ${n}Rows = ${features(items)};\nconst ${n} = ${n}Rows.filter((row) => row.on).map(({ scope }) => scope);`,
  flatMap: (n, items) => `const ${n} = ${features(items)}.flatMap((row) => (row.on ? [row.scope] : []));`,
  reduce: (n, items) =>
    `const ${n} = ${features(items)}.reduce((all, row) => (row.on ? all.concat(row.scope) : all), []);`,
  forEach: (n, items) =>
    `const ${n}Rows = ${features(items)};\nconst ${n} = [];\n${n}Rows.forEach((row) => {\n  if (!row.on) return;\n  ${n}.push(row.scope);\n});`,
  'for-of': (n, items) =>
    `const ${n} = [];\nfor (const { scope, on } of ${features(items)}) {\n  if (!on) continue;\n  ${n}.push(scope);\n}`,
  'a counting loop': (n, items) =>
    `const ${n}Rows = ${features(items)};\nconst ${n} = [];\nfor (let i = 0; i < ${n}Rows.length; i++) if (${n}Rows[i].on) ${n}.push(${n}Rows[i].scope);`,
  'for-in': (n, items) =>
    `const ${n}Table = ${switches(items)};\nconst ${n} = [];\nfor (const key in ${n}Table) if (${n}Table[key]) ${n}.push(key);`,
  'Object.keys': (n, items) =>
    `const ${n}Table = ${switches(items)};\nconst ${n} = Object.keys(${n}Table).filter((key) => ${n}Table[key]);`,
  'Object.entries': (n, items) =>
    `const ${n} = Object.entries(${switches(items)}).filter(([, on]) => on).map(([scope]) => scope);`,
  'a Set': (n, items) =>
    `const ${n}Set = new Set([${quoted(items)}]);\n${rows(items, (item) => `if (!${flag(item)}) ${n}Set.delete('${item.scope}');`)}\nconst ${n} = [...${n}Set];`,
  'a Map': (n, items) =>
    `const ${n}Map = new Map();\n${rows(items, (item) => `${n}Map.set('${item.scope}', ${flag(item)});`)}\nconst ${n} = [...${n}Map].filter((pair) => pair[1]).map((pair) => pair[0]);`,
  'a helper that adds': (n, items) =>
    `const ${n} = [];\nfunction ${n}Add(scope, on = true) {\n  if (on && !${n}.includes(scope)) ${n}.push(scope);\n}\n${rows(items, (item) => `${n}Add('${item.scope}', ${flag(item)});`)}`,
  'a helper that is given the list': (n, items) =>
    `const ${n}Grant = (list, scope) => list.push(scope);\nconst ${n} = [];\n${rows(items, (item) => `if (${flag(item)}) ${n}Grant(${n}, '${item.scope}');`)}`,
  options: (n, items) =>
    `function ${n}Build({ ${each(items, (item) => `${item.word} = false`)} } = {}) {\n  const list = [];\n${rows(items, (item) => `  if (${item.word}) list.push('${item.scope}');`)}\n  return list;\n}\nconst ${n} = ${n}Build({ ${each(
      items.filter(({ state }) => state !== 'off'),
      (item) => `${item.word}: ${flag(item)}`,
    )} });`,
  'a curried helper': (n, items) =>
    `const ${n}When = (on) => (...scopes) => (on ? scopes : []);\nconst ${n} = [].concat(${each(items, (item) => `${n}When(${flag(item)})('${item.scope}')`)});`,
  'a builder': (n, items) =>
    `class ${n}Builder {\n  constructor() {\n    this.items = [];\n  }\n  add(scope, on) {\n    if (on) this.items.push(scope);\n    return this;\n  }\n  build() {\n    return this.items;\n  }\n}\nconst ${n} = new ${n}Builder()${items.map((item) => `.add('${item.scope}', ${flag(item)})`).join('')}.build();`,
  'static fields': (n, items) =>
    `class ${n}Config {\n${rows(items, (item) => `  static ${item.word} = ${flag(item)};`)}\n  static all() {\n    return [${each(items, (item) => `this.${item.word} ? '${item.scope}' : null`)}].filter((scope) => scope !== null);\n  }\n}\nconst ${n} = ${n}Config.all();`,
  'merged settings': (n, items) =>
    `const ${n}Defaults = ${switches(items.map((item) => ({ ...item, state: 'off' })))};\nconst ${n}All = { ...${n}Defaults, ...${switches(items.filter(({ state }) => state !== 'off'))} };\nconst ${n} = Object.keys(${n}All).filter((key) => ${n}All[key] === true);`,
  'a function that runs at once': (n, items) =>
    `const ${n} = (() => {\n  const list = [];\n${rows(items, (item) => `  ${flag(item)} && list.push('${item.scope}');`)}\n  return list.sort();\n})();`,
};

const CONSTANT = {
  'a literal': (n, items) => `const ${n} = [${quoted(held(items))}];`,
  'a string': (n, items) =>
    `const ${n} = '${held(items)
      .map(({ scope }) => scope)
      .join(', ')}'.split(',').map((word) => word.trim()).filter(Boolean);`,
  'a slice': (n, items) =>
    `const ${n}All = [${ordered(items)}];\nconst ${n} = ${n}All.slice(0, ${held(items).length});`,
  indexes: (n, items) =>
    `const ${n}All = [${quoted(items)}];\nconst ${n} = [${each(held(items), (item) => `${n}All[${items.indexOf(item)}]`)}];`,
  'a rest pattern': (n, items) =>
    `const [${others(items)
      .map(() => ', ')
      .join('')}...${n}] = [${quoted([...others(items), ...held(items)])}];`,
  pop: (n, items) => `const ${n} = [${ordered(items)}];\n${rows(others(items), () => `${n}.pop();`)}`,
  splice: (n, items) =>
    `const ${n} = [${quoted(items)}];\n${rows(others(items), (item) => `${n}.splice(${n}.indexOf('${item.scope}'), 1);`)}`,
  'a deny list': (n, items) =>
    `const ${n}Denied = [${quoted(others(items))}];\nconst ${n} = [${quoted(items)}].filter((scope) => !${n}Denied.includes(scope));`,
  'a table by mode': (n, items) =>
    `const ${n}Mode = '${others(items).length > 0 ? 'basic' : 'full'}';\nconst ${n} = { basic: [${quoted(held(items))}], full: [${quoted(items)}] }[${n}Mode] ?? [];`,
  'a switch': (n, items) =>
    `function ${n}For(plan) {\n  switch (plan) {\n    case 'free':\n    case 'trial':\n      return [${quoted(held(items))}];\n    default:\n      return [${quoted(items)}];\n  }\n}\nconst ${n} = ${n}For('${others(items).length > 0 ? 'trial' : 'paid'}');`,
  'a default': (n, items) =>
    `function ${n}Pick(scopes = [${quoted(items)}]) {\n  return scopes;\n}\nconst ${n} = ${n}Pick(${others(items).length > 0 ? `[${quoted(held(items))}]` : ''});`,
  'helpers that are called or not': (n, items) =>
    `const ${n} = [];\n${rows(items, (item) => `function ${n}_${item.word}() {\n  ${n}.push('${item.scope}');\n}`)}\n${rows(held(items), (item) => `${n}_${item.word}();`)}`,
  'a level': (n, items) =>
    `const ${n}Level = ${held(items).length};\nconst ${n} = ${table(
      [...held(items), ...others(items)].map((item, from) => ({ ...item, from })),
      (item) => `{ from: ${item.from + 1}, scope: '${item.scope}' }`,
    )}.filter((row) => ${n}Level >= row.from).map((row) => row.scope);`,
  'named features': (n, items) =>
    `const ${n}Needs = { ${each(items, (item) => `${item.word}: ['${item.scope}']`)} };\nconst ${n} = Array.from(new Set([${each(held(items), (item) => `'${item.word}'`)}].flatMap((name) => ${n}Needs[name])));`,
  'keys with reasons': (n, items) =>
    `const ${n} = Object.keys({ ${each(held(items), (item) => `'${item.scope}': 'for ${item.word}'`)} });`,
  'joined parts': (n, items) =>
    `const ${n}Name = (...parts) => parts.join(':');\nconst ${n} = [${each(held(items), (item) => `${n}Name('${item.scope.replace(':', "', '")}')`)}];`,
  'a break': (n, items) =>
    `const ${n} = [];\nfor (const scope of [${ordered(items)}]) {\n  if (scope === '${others(items)[0]?.scope ?? 'none'}') break;\n  ${n}.push(scope);\n}`,
  'roles that inherit': (n, items) =>
    `const ${n}Roles = { viewer: { scopes: [${quoted(held(items))}] }, owner: { parent: 'viewer', scopes: [${quoted(others(items))}] } };\nconst ${n}Of = (role) => (role ? [...${n}Of(${n}Roles[role].parent), ...${n}Roles[role].scopes] : []);\nconst ${n} = ${n}Of('${others(items).length > 0 ? 'viewer' : 'owner'}');`,
  'a subclass': (n, items) =>
    `class ${n}Base {\n  extra = [${quoted(held(items))}];\n  scopes() {\n    return [...this.extra];\n  }\n}\nclass ${n}Full extends ${n}Base {\n  extra = [${quoted(items)}];\n}\nconst ${n} = new ${n}${others(items).length > 0 ? 'Base' : 'Full'}().scopes();`,
  'a table that is edited': (n, items) =>
    `const ${n}Table = ${switches(items.map((item) => ({ ...item, state: 'off' })))};\n${rows(held(items), (item) => `${n}Table['${item.scope}'] = true;`)}\nconst ${n} = Object.keys(${n}Table).filter((key) => ${n}Table[key]);`,
  'an alias': (n, items) =>
    `const ${n} = [];\nconst ${n}State = { list: ${n} };\nconst ${n}Same = ${n}State.list;\n${rows(held(items), (item) => `${n}Same.push('${item.scope}');`)}`,
  'a copy that is taken early': (n, items) =>
    `const ${n}All = [${quoted(held(items))}];\nconst ${n} = [...${n}All];\n${n}All.push(${quoted(others(items))});`,
  'a regular expression': (n, items) =>
    `const ${n} = [${quoted(items)}].filter((scope) => /^(${held(items)
      .map(({ scope }) => scope)
      .join('|')})$/.test(scope));`,
  'bit flags': (n, items) =>
    `const ${n}Mask = ${items.reduce((mask, item, bit) => (item.state === 'on' ? mask + 2 ** bit : mask), 0)};\nconst ${n} = [${quoted(items)}].filter((_, bit) => ${n}Mask & (1 << bit));`,
  'a plan that is looked up': (n, items) =>
    `const ${n}Plans = [{ id: 'free', scopes: [${quoted(held(items))}] }, { id: 'pro', scopes: [${quoted(items)}] }];\nconst { scopes: ${n} = [] } = ${n}Plans.find(({ id }) => id === '${others(items).length > 0 ? 'free' : 'pro'}') ?? {};`,
  'groups that are reduced': (n, items) =>
    `const ${n}Groups = ${table(items, (item) => `['${item.state}', '${item.scope}']`)}.reduce((groups, [state, scope]) => {\n  (groups[state] ??= []).push(scope);\n  return groups;\n}, {});\nconst ${n} = ${n}Groups.on;`,
  'a lazy getter': (n, items) =>
    `let ${n}Cache;\nfunction ${n}Get() {\n  if (!${n}Cache) ${n}Cache = [${quoted(held(items))}];\n  return ${n}Cache;\n}\nconst ${n} = ${n}Get();`,
  'a JSON string': (n, items) => `const ${n} = JSON.parse('${JSON.stringify(held(items).map(({ scope }) => scope))}');`,
  'plugins with hooks': (n, items) =>
    `const ${n}Plugins = ${table(items, (item) => `{ on: ${flag(item)}, scopes() { return ['${item.scope}']; } }`)};\nconst ${n} = ${n}Plugins.filter((plugin) => plugin.on).flatMap((plugin) => plugin.scopes());`,
  // The evaluator does not follow this.
  'a while loop': (n, items) =>
    `const ${n}Queue = [${ordered(items)}];\nconst ${n} = [];\nwhile (${n}.length < ${held(items).length}) ${n}.push(${n}Queue.shift());`,
};

const TYPED = {
  'an enum': (n, items) =>
    `enum ${n}Scope {\n${rows(items, (item) => `  ${item.word} = '${item.scope}',`)}\n}\nconst ${n}: ${n}Scope[] = [${each(held(items), (item) => `${n}Scope.${item.word}`)}];`,
  "an enum's values": (n, items) =>
    `enum ${n}Scope { ${each(held(items), (item) => `${item.word} = '${item.scope}'`)} }\nconst ${n} = Object.values(${n}Scope) as string[];`,
  'a numeric enum': (n, items) =>
    `enum ${n}Plan { Free, Pro }\nconst ${n}Current: ${n}Plan = ${n}Plan.${others(items).length > 0 ? 'Free' : 'Pro'};\nconst ${n} = ${n}Current >= ${n}Plan.Pro ? [${quoted(items)}] : [${quoted(held(items))}];`,
  'a typed table': (n, items) =>
    `interface ${n}Row { id: string; scope: string; on: boolean }\nconst ${n}Rows = ${features(items)} as const satisfies readonly ${n}Row[];\nconst ${n} = ${n}Rows.filter((row): boolean => row.on).map<string>((row) => row.scope!);`,
  'a parameter property': (n, items) =>
    `class ${n}App {\n  constructor(private readonly wanted: string[] = [${quoted(items)}]) {}\n  get scopes(): string[] {\n    return this.wanted;\n  }\n}\nconst ${n} = new ${n}App(${others(items).length > 0 ? `[${quoted(held(items))}]` : ''}).scopes;`,
};

const FIELDS = `key: 'app', baseUrl: 'https://app.example.com', authentication: { type: 'jwt' }, modules: { repoPages: [] }`;
const descriptor = (scopes) => `{ ${FIELDS}, scopes: ${scopes} }`;

/** Each takes the code of the lists `a` and `b`, and gives the files of an app that holds both. */
const layouts = (x) => ({
  'one file': (a, b) => ({ [`app.${x}`]: `${a}\n${b}\nexport default ${descriptor('[...a, ...b]')};` }),
  'a parameter': (a, b) => ({
    [`app.${x}`]: `${a}\n${b}\nconst make = (scopes) => (${descriptor('scopes')});\nexport default make(a.concat(b));`,
  }),
  'a function': (a, b) => ({
    [`app.${x}`]: `${a}\nexport default function serve() {\n${b}\nreturn ${descriptor('[...a, ...b]')};\n}`,
  }),
  'a later push': (a, b) => ({
    [`app.${x}`]: `${a}\nconst app = ${descriptor('[...a]')};\n${b}\napp.scopes.push(...b);\nexport default app;`,
  }),
  'a list that grows after it is used': (a, b) => ({
    [`app.${x}`]: `${a}\nconst all = a.slice();\nexport default ${descriptor('all')};\n${b}\nall.push(...b);`,
  }),
  'other files': (a, b) => ({
    [`app.${x}`]: `import { a } from './first.${x}';\nimport b from './lib/second.${x}';\nexport default ${descriptor('[...a, ...b]')};`,
    [`first.${x}`]: `${a}\nexport { a };`,
    [`lib/second.${x}`]: `${b}\nexport default b;`,
  }),
  'a file that adds to the list': (a, b) => ({
    [`app.${x}`]: `import './setup.${x}';\nimport { LIST } from './list.${x}';\nexport default ${descriptor('LIST')};`,
    [`list.${x}`]: `${a}\nexport const LIST = [...a];`,
    [`setup.${x}`]: `import { LIST } from './list.${x}';\n${b}\nLIST.push(...b);`,
  }),
  'a registry': (a, b) => ({
    [`app.${x}`]: `import { feature } from './feature.${x}';\nimport * as registry from './registry.${x}';\n${a}\nregistry.need(a);\nexport default ${descriptor('registry.all()')};\nexport { feature };`,
    [`registry.${x}`]: `const needed = [];\nexport function need(more) {\n  needed.push(...more);\n}\nexport const all = () => [...needed];`,
    [`feature.${x}`]: `import { need } from './registry.${x}';\n${b}\nneed(b);\nexport const feature = 1;`,
  }),
  // Both files stay as they are, and a change picks the other one.
  'a switched import': (a, b, variants) => ({
    [`app.${x}`]: `import { LIST } from './access.${x}';\nexport default ${descriptor('LIST')};`,
    [`access.${x}`]: `import { ALL } from './plan${variants.findIndex(([one, two]) => one === a && two === b)}.${x}';\nexport const LIST = ALL;`,
    ...Object.fromEntries(
      variants.map(([one, two], index) => [`plan${index}.${x}`, `${one}\n${two}\nexport const ALL = [...a, ...b];`]),
    ),
  }),
});

export const javascript = { conditional: CONDITIONAL, constant: CONSTANT, layouts: layouts('js') };
export const typescript = { conditional: CONDITIONAL, constant: { ...CONSTANT, ...TYPED }, layouts: layouts('ts') };
