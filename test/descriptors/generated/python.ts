// The ways in which people build a list of scopes in Python.
import { each, held, others, quoted, rows } from './writing.ts';

const flag = ({ state }) => ({ on: 'True', off: 'False', dev: "bool(os.environ.get('DEV'))" })[state];
const features = (items) =>
  `[\n${rows(items, (item) => `    {'id': '${item.word}', 'scope': '${item.scope}', 'on': ${flag(item)}},`)}\n]`;
const pairs = (items) => `[${each(items, (item) => `('${item.scope}', ${flag(item)})`)}]`;
const switches = (items) => `{${each(items, (item) => `'${item.scope}': ${flag(item)}`)}}`;
const ordered = (items) => quoted([...held(items), ...others(items)]);
const isPartial = (items) => others(items).length > 0;

/** Each defines the list `n`, and may define names that start with `n`. These can hold scopes that depend on the environment. */
const CONDITIONAL = {
  'added ternaries': (n, items) =>
    `${n} = []${items.map((item) => ` + (['${item.scope}'] if ${flag(item)} else [])`).join('')}`,
  'filter(None)': (n, items) =>
    `${n} = list(filter(None, [${each(items, (item) => `'${item.scope}' if ${flag(item)} else None`)}]))`,
  'constant flags': (n, items) =>
    `${rows(items, (item) => `${n}_${item.word} = ${flag(item)}`)}\n${n} = []\n${rows(items, (item) => `if ${n}_${item.word}:\n    ${n}.append('${item.scope}')`)}`,
  'a dict of flags': (n, items) =>
    `${n}_flags = dict(${each(items, (item) => `${item.word}=${flag(item)}`)})\n${n} = []\n${rows(items, (item) => `if ${n}_flags.get('${item.word}'):\n    ${n} += ['${item.scope}']`)}`,
  'a comprehension': (n, items) =>
    `${n}_rows = ${features(items)}\n${n} = [row['scope'] for row in ${n}_rows if row['on']]`,
  'filter and map': (n, items) =>
    `${n} = list(map(lambda row: row['scope'], filter(lambda row: row['on'], ${features(items)})))`,
  items: (n, items) => `${n} = sorted(scope for scope, on in ${switches(items)}.items() if on)`,
  'a loop': (n, items) =>
    `${n} = []\nfor scope, on in ${pairs(items)}:\n    if not on:\n        continue\n    ${n}.append(scope)`,
  'a loop over keys': (n, items) =>
    `${n}_table = ${switches(items)}\n${n} = []\nfor key in ${n}_table:\n    if ${n}_table[key] is True:\n        ${n}.insert(0, key)`,
  zip: (n, items) => `${n} = [scope for scope, on in zip([${quoted(items)}], [${each(items, flag)}]) if on]`,
  remove: (n, items) =>
    `${n} = [${quoted(items)}]\n${rows(items, (item) => `if not ${flag(item)}:\n    ${n}.remove('${item.scope}')`)}`,
  'a set': (n, items) =>
    `${n}_set = set()\n${rows(items, (item) => `if ${flag(item)}:\n    ${n}_set.add('${item.scope}')`)}\n${n} = sorted(${n}_set)`,
  'a helper that adds': (n, items) =>
    `${n} = []\ndef ${n}_add(scope, on=True):\n    if on and scope not in ${n}:\n        ${n}.append(scope)\n${rows(items, (item) => `${n}_add('${item.scope}', on=${flag(item)})`)}`,
  'a helper that is given the list': (n, items) =>
    `def ${n}_grant(target, *scopes):\n    target.extend(scopes)\n${n} = []\n${rows(items, (item) => `if ${flag(item)}:\n    ${n}_grant(${n}, '${item.scope}')`)}`,
  'keyword arguments': (n, items) =>
    `def ${n}_build(*, ${each(items, (item) => `${item.word}=False`)}):\n    result = []\n${rows(items, (item) => `    if ${item.word}:\n        result.append('${item.scope}')`)}\n    return result\n${n} = ${n}_build(${each(
      items.filter(({ state }) => state !== 'off'),
      (item) => `${item.word}=${flag(item)}`,
    )})`,
  'a class of settings': (n, items) =>
    `class ${n}_Settings:\n${rows(items, (item) => `    ${item.word} = ${flag(item)}`)}\n    @classmethod\n    def scopes(cls):\n        return [scope for scope, on in [${each(items, (item) => `('${item.scope}', cls.${item.word})`)}] if on]\n${n} = ${n}_Settings.scopes()`,
  'a data class': (n, items) =>
    `@dataclass\nclass ${n}_Feature:\n    scope: str\n    on: bool = False\n${n} = [f.scope for f in [${each(items, (item) => `${n}_Feature('${item.scope}'${item.state === 'off' ? '' : `, on=${flag(item)}`})`)}] if f.on]`,
  'a builder': (n, items) =>
    `class ${n}_Builder:\n    def __init__(self):\n        self.wanted = []\n    def want(self, scope, on):\n        if on:\n            self.wanted.append(scope)\n${n}_builder = ${n}_Builder()\n${rows(items, (item) => `${n}_builder.want('${item.scope}', ${flag(item)})`)}\n${n} = ${n}_builder.wanted`,
  'merged settings': (n, items) =>
    `${n}_all = {**${switches(items.map((item) => ({ ...item, state: 'off' })))}, **${switches(items.filter(({ state }) => state !== 'off'))}}\n${n} = [key for key in ${n}_all if ${n}_all[key]]`,
};

const CONSTANT = {
  'a literal': (n, items) => `${n} = [${quoted(held(items))}]`,
  'a string': (n, items) =>
    `${n} = '${held(items)
      .map(({ scope }) => scope)
      .join(' ')}'.split()`,
  'a slice': (n, items) => `${n}_all = [${ordered(items)}]\n${n} = ${n}_all[:${held(items).length}]`,
  indexes: (n, items) =>
    `${n}_all = (${quoted(items)},)\n${n} = [${each(held(items), (item) => `${n}_all[${items.indexOf(item) - items.length}]`)}]`,
  unpacking: (n, items) =>
    `_, ${others(items)
      .map(() => '_, ')
      .join('')}*${n} = [None, ${quoted([...others(items), ...held(items)])}]`,
  del: (n, items) => `${n} = [${ordered(items)}]\n${rows(others(items), () => `del ${n}[-1]`)}`,
  'a difference of sets': (n, items) => `${n} = list({${quoted(items)}} - set([${quoted(others(items))}]))`,
  'a deny list': (n, items) =>
    `${n}_denied = [${quoted(others(items))}]\n${n} = [scope for scope in [${quoted(items)}] if scope not in ${n}_denied]`,
  'a table by mode': (n, items) =>
    `${n}_mode = '${isPartial(items) ? 'basic' : 'full'}'\n${n} = {'basic': [${quoted(held(items))}], 'full': [${quoted(items)}]}.get(${n}_mode, [])`,
  elif: (n, items) =>
    `${n}_plan = '${isPartial(items) ? 'trial' : 'paid'}'\nif ${n}_plan == 'none':\n    ${n} = []\nelif ${n}_plan in ('free', 'trial'):\n    ${n} = [${quoted(held(items))}]\nelse:\n    ${n} = [${quoted(items)}]`,
  'a default': (n, items) =>
    `def ${n}_pick(scopes=None):\n    if scopes is None:\n        return [${quoted(items)}]\n    return scopes\n${n} = ${n}_pick(${isPartial(items) ? `[${quoted(held(items))}]` : ''})`,
  'helpers that are called or not': (n, items) =>
    `${n} = []\n${rows(items, (item) => `def _${n}_${item.word}():\n    ${n}.append('${item.scope}')`)}\n${rows(held(items), (item) => `_${n}_${item.word}()`)}`,
  'a level': (n, items) =>
    `${n}_level = ${held(items).length}\n${n} = [scope for rank, scope in enumerate([${ordered(items)}]) if rank < ${n}_level]`,
  'named features': (n, items) =>
    `${n}_needs = {${each(items, (item) => `'${item.word}': ['${item.scope}']`)}}\n${n} = [scope for name in [${each(held(items), (item) => `'${item.word}'`)}] for scope in ${n}_needs[name]]`,
  'keys with reasons': (n, items) =>
    `${n} = list({${each(held(items), (item) => `'${item.scope}': 'for ${item.word}'`)}})`,
  'an f-string': (n, items) =>
    `def ${n}_name(area, verb=None):\n    return f'{area}:{verb}' if verb else area\n${n} = [${each(held(items), (item) => `${n}_name('${item.scope.replace(':', "', '")}')`)}]`,
  'an enum': (n, items) =>
    `class ${n}_Scope(Enum):\n${rows(items, (item) => `    ${item.word.toUpperCase()} = '${item.scope}'`)}\n${n} = [scope.value for scope in [${each(held(items), (item) => `${n}_Scope.${item.word.toUpperCase()}`)}]]`,
  'a whole enum': (n, items) =>
    `class ${n}_Scope(Enum):\n    pass\n${rows(held(items), (item) => `    ${item.word.toUpperCase()} = '${item.scope}'`)}\n${n} = [scope.value for scope in ${n}_Scope]`,
  'a subclass': (n, items) =>
    `class ${n}_Base:\n    extra = [${quoted(held(items))}]\n    def scopes(self):\n        return list(self.extra)\nclass ${n}_Full(${n}_Base):\n    extra = [${quoted(items)}]\n${n} = ${n}_${isPartial(items) ? 'Base' : 'Full'}().scopes()`,
  'a dict that is edited': (n, items) =>
    `${n}_table = dict.fromkeys([${quoted(items)}], False)\n${n}_table.update(${switches(held(items))})\n${n} = [key for key, on in ${n}_table.items() if on]`,
  'a break': (n, items) =>
    `${n} = []\nfor scope in [${ordered(items)}]:\n    if scope == '${others(items)[0]?.scope ?? 'none'}':\n        break\n    ${n}.append(scope)`,
  'a generator': (n, items) =>
    `def ${n}_each():\n${rows(items, (item) => `    if ${flag(item)}:\n        yield '${item.scope}'`)}\n${n} = list(${n}_each())`,
  'a named tuple': (n, items) =>
    `from collections import namedtuple\n${n}_Row = namedtuple('Row', 'scope on')\n${n} = [row.scope for row in [${each(items, (item) => `${n}_Row('${item.scope}', ${flag(item)})`)}] if row.on]`,
  'a plan that is looked up': (n, items) =>
    `${n} = next(plan['scopes'] for plan in [{'id': 'free', 'scopes': [${quoted(held(items))}]}, {'id': 'pro', 'scopes': [${quoted(items)}]}] if plan['id'] == '${isPartial(items) ? 'free' : 'pro'}')`,
  setdefault: (n, items) =>
    `${n}_groups = {}\n${rows(items, (item) => `${n}_groups.setdefault('${item.state}', []).append('${item.scope}')`)}\n${n} = ${n}_groups['on']`,
  'a property': (n, items) =>
    `class ${n}_App:\n    def __init__(self, full=False):\n        self.full = full\n    @property\n    def scopes(self):\n        return [${quoted(items)}] if self.full else [${quoted(held(items))}]\n${n} = ${n}_App(${isPartial(items) ? '' : 'full=True'}).scopes`,
  'keyword flags': (n, items) =>
    `${n}_names = {${each(items, (item) => `'${item.word}': '${item.scope}'`)}}\ndef ${n}_of(**flags):\n    return [${n}_names[name] for name, on in flags.items() if on]\n${n} = ${n}_of(${each(items, (item) => `${item.word}=${flag(item)}`)})`,
  // The evaluator does not follow this.
  'a regular expression': (n, items) =>
    `import re\n${n} = [scope for scope in [${quoted(items)}] if re.fullmatch('${held(items)
      .map(({ scope }) => scope)
      .join('|')}', scope)]`,
};

const HEAD = 'import os\nfrom dataclasses import dataclass\nfrom enum import Enum\n';
const descriptor = (scopes) =>
  `{'key': 'app', 'baseUrl': 'https://app.example.com', 'authentication': {'type': 'jwt'}, 'modules': {'repoPages': []}, 'scopes': ${scopes}}`;
const indented = (code) => code.replace(/^/gm, '    ');

/** Each takes the code of the lists `a` and `b`, and gives the files of an app that holds both. */
const LAYOUTS = {
  'one file': (a, b) => ({ 'app.py': `${HEAD}${a}\n${b}\napp = ${descriptor('a + b')}\n` }),
  'a parameter': (a, b) => ({
    'app.py': `${HEAD}${a}\n${b}\ndef make(scopes):\n    return ${descriptor('scopes')}\napp = make([*a, *b])\n`,
  }),
  'a function': (a, b) => ({
    'app.py': `${HEAD}${a}\ndef app():\n${indented(b)}\n    return ${descriptor('a + b')}\n`,
  }),
  'a later change': (a, b) => ({
    'app.py': `${HEAD}${a}\napp = ${descriptor('list(a)')}\n${b}\napp['scopes'].extend(b)\n`,
  }),
  'other files': (a, b) => ({
    'app.py': `from first import a\nimport second\napp = ${descriptor('a + second.b')}\n`,
    'first.py': `${HEAD}${a}\n`,
    'second.py': `${HEAD}${b}\n`,
  }),
  'a file that adds to the list': (a, b) => ({
    'app.py': `import extras\nfrom access import LIST\napp = ${descriptor('LIST')}\n`,
    'access.py': `${HEAD}${a}\nLIST = list(a)\n`,
    'extras.py': `${HEAD}from access import LIST\n${b}\nLIST.extend(b)\n`,
  }),
  // Both files stay as they are, and a change picks the other one.
  'a switched import': (a, b, variants) => ({
    'app.py': `from access import LIST\napp = ${descriptor('LIST')}\n`,
    'access.py': `from plan${variants.findIndex(([one, two]) => one === a && two === b)} import ALL\nLIST = ALL\n`,
    ...Object.fromEntries(
      variants.map(([one, two], index) => [`plan${index}.py`, `${HEAD}${one}\n${two}\nALL = a + b\n`]),
    ),
  }),
};

export const python = { conditional: CONDITIONAL, constant: CONSTANT, layouts: LAYOUTS };
