import { expect, test } from 'vitest';
import { addsScopeName, importingLanguageOf, mayFeedDescriptor } from '../../src/descriptors/changes/prefilter.ts';

/** `‹old|new›` is what the change replaces. */
function changeOf({ source, path = 'a.js', isEdit = true, lacksText = false }) {
  const side = (group) => source.replace(/‹([^|›]*)\|([^›]*)›/g, group);
  return { path, before: isEdit ? side('$1') : '', after: side('$2'), isEdit, lacksText };
}

test.for([
  { what: 'has the word', source: 'const scopeCount = ‹1|2›;' },
  { what: 'had the word', source: 'const ‹scopes|list› = 1;' },
  { what: 'quotes a name', source: "const a = ‹false|true› ? ['webhook'] : [];" },
  { what: 'quoted a name', source: "const without = [‹'webhook'|›];" },
  { what: 'has a member of an enumeration', source: 'const a = [Access.Admin], b = ‹1|2›;' },
  { what: 'has a distinctive key', source: "const a = { 'repository:admin':\n ‹false|true› };" },
  { what: 'changes the line of a plain key', source: 'const a = {\n webhook: ‹false|true›,\n};' },
  { what: 'flips a flag', source: 'export const FULL = ‹false|true›; // why' },
  { what: 'flips a flag in Python', path: 'a.py', source: 'FULL = ‹True|False›\r\n' },
  { what: 'comes without its text', source: '', lacksText: true },
  { what: 'changes a URL', source: "const a = 'https://‹a|b›.vendor.test/x';" },
  { what: 'changes a host', source: "const a = '‹a|b›.vendor.io';" },
  { what: 'takes a URL out of a comment', source: "‹// |›a = 'https://b.vendor.io';" },
  { what: 'switches an import', source: "import {\n LIST,\n} from './‹basic|full›';" },
  { what: 'switches the name that it imports', source: "import {\n ‹BASIC|FULL› as LIST,\n} from './lists';" },
  { what: 'switches a require', source: "const { LIST } = require('./‹basic|full›');" },
  { what: 'switches a re-export', source: "export * from './‹basic|full›';" },
  { what: 'switches an import in Python', path: 'a.py', source: 'from ‹basic|full› import LIST\n' },
  { what: 'switches an import in Java', path: 'A.java', source: 'import static a.‹Basic|Full›.LIST;\r\n' },
  { what: 'switches an import in PHP', path: 'a.php', source: '<?php\nuse App\\‹Basic|Full›\\Lists;' },
  { what: 'gains the word', source: 'const ‹list|scopes› = 1;' },
  { what: 'quotes its first name', source: "const list = [‹|'webhook'›];" },
  ...['\\u0077', '\\u{77}', '\\x77'].map((letter) => ({
    what: `spells a name with ${letter}`,
    source: `const list = [‹|'${letter}ebhook'›];`,
  })),
  { what: 'spells a name with an octal escape', path: 'a.py', source: "LIST = [‹|'\\167ebhook'›]" },
  { what: 'flips a flag and rewords its comment', source: 'export const FULL = ‹false; // off|true; // on›' },
  { what: 'swaps two flags of one name', source: 'a = {\n full: ‹true|false›,\n};\nb = {\n full: ‹false|true›,\n};' },
  { what: 'flips a flag between lines that stay', source: 'a();\nfull = ‹false|true›;\nb();\n' },
  { what: 'flips a flag between two other edits', source: '‹a|b›();\nfull = ‹false|true›;\n‹c|d›();' },
  { what: 'flips a flag below a new first line', source: '‹|\n›full = ‹false|true›;' },
  { what: 'repeats a line with a URL', source: "add('https://a.vendor.io');\n‹|add('https://a.vendor.io');\n›" },
  { what: 'switches an include in PHP', path: 'a.php', source: "<?php\n$a = include '‹basic|full›.php';" },
  ...['com', 'net', 'org', 'dev', 'app', 'cloud', 'ai', 'co', 'eu', 'de', 'uk', 'au'].map((domain) => ({
    what: `changes a host in .${domain}`,
    source: `const a = '‹a|b›.vendor.${domain}';`,
  })),
])('a search for importers starts when a file $what', (row) => {
  expect([mayFeedDescriptor(changeOf(row)), mayFeedDescriptor(changeOf(row), true)]).toEqual([true, true]);
});

test.for([
  { what: 'has no sign of scopes', source: 'const a = ‹1|2›;' },
  { what: 'adds a flag', source: 'const a = true;‹|\nconst b = true;›' },
  { what: 'has a name in a comment', source: "// 'ADMIN'\nconst a = ‹1|2›;" },
  { what: 'has a name in a sentence', source: "const a = 'read the ‹page|book›';" },
  { what: 'makes a request', source: "fetch(‹a|b›, { method: 'DELETE' });" },
  { what: 'leaves a plain key alone', source: "const a = {\n 'email': 1,\n b: ‹1|2›, // READ\n};" },
  { what: 'has a plain key in a comment', source: 'const a = ‹1|2›; // email: 1\nsend(email);\nb = { wiki: 1 };' },
  { what: 'has a variable beside such a comment', source: 'send(email, ‹1|2›); // email: 1' },
  { what: 'is new, with a plain key and a URL', source: "a = { email: 'https://a.vendor.io' };", isEdit: false },
  { what: "changes a URL's path", source: "const a = 'https://a.vendor.io/‹x|y›';" },
  { what: 'has a URL in a comment', source: "‹|// 'https://a.vendor.io'›" },
  { what: 'adds an import', source: "import { a‹|, b› } from './a';\n‹|import c from './c';›" },
  { what: 'replaces one import with another', source: "import { ‹a|b› } from './a';" },
  { what: 'switches a type', source: "import type { A } from './‹a|b›';", path: 'a.ts' },
  { what: 'replaces an import in Python', source: 'from a import ‹b|c›\n', path: 'a.py' },
  { what: 'adds a flag of a name that it has', source: '‹a|b›();\nfull = true;‹|\nfull = true;›' },
  { what: 'leaves its flags alone between two edits', source: '‹a|b›();\nfull = true;\nfull = false;\n‹c|d›();' },
  { what: 'changes a call beside an import in Python', path: 'a.py', source: 'from a import ‹b|c›\n‹x|y›.run()\n' },
])('no search starts when a file $what', (row) => {
  expect(mayFeedDescriptor(changeOf(row))).toBe(false);
});

test.for([
  { source: "a = ['issue'‹|, 'wiki'›];", adds: true },
  { source: "a = ['issue'‹|, 'issue'›];", adds: false },
])('$source adds a name: $adds', (row) => {
  expect(addsScopeName(changeOf(row))).toBe(row.adds);
});

test.for([
  { path: 'a.json', language: 'node' },
  { path: 'a.py', language: 'python' },
  { path: 'a.rb', language: undefined },
  { path: 'web/node_modules/a/index.js', language: undefined },
])('$path can be imported from $language', ({ path, language }) => {
  expect(importingLanguageOf(path)).toBe(language);
});

test('where a search is cheap, a name in a comment is enough to start one', () => {
  expect(mayFeedDescriptor(changeOf({ source: "// 'ADMIN'\nconst a = ‹1|2›;" }), true)).toBe(true);
});
