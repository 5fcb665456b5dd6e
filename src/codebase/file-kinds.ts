// What a file's path suggests. Content decides; a path only lowers the bar, or saves a download.
import { posix } from 'node:path';
import { DOCUMENT, languageOf } from '../syntax/read.ts';

const TEST_FOLDER = /(^|\/)(tests?|test-apps|__tests__|fixtures|testdata|__snapshots__)\//i;
const TEST_FILE =
  /\.(test|spec|e2e|cy)\.\w+$|\.snap$|(^|\/)(__tests__\/|test_[^/]*$|tests?\.py$)|(_test|_spec|Tests?|Spec|[a-z]IT)\.\w+$/;
const VENDORED = /(^|\/)(node_modules|vendor|bower_components|third[_-]party|site-packages|\.yarn)\/|[.-]min\.js$/;
const LOCK_FILE = /(^|\/)(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|[^/]*\.lock(\.json)?)$/;
const MEDIA =
  /\.(png|jpe?g|gif|webp|bmp|tiff?|psd|ico|svg|pdf|zip|gz|tgz|bz2|xz|7z|rar|jar|war|phar|xpi|crx|dmg|icns|docx|xlsx|pptx|woff2?|[ot]tf|eot|mp[34]|mov|webm|wav|bin|exe|dll|so|wasm)$/i;
/** Plain notes, and records of what a program did. Like a document, either may quote a descriptor. */
const NOTES = /\.(txt|log|map|har|ipynb)$|(^|\/)(README|CHANGELOG)[^/]*$/i;

export function isInTestFolder(path: string): boolean {
  return TEST_FOLDER.test(path);
}

export function isTestFile(path: string): boolean {
  return TEST_FILE.test(path);
}

/** `.env.example`, `config.sample.yml`, or a file under `examples/`. */
export function isSample(path: string): boolean {
  return /(^|[/._-])(examples?|samples?|templates?|dist|demos?)([/._-]|$)/i.test(path);
}

export function isVendored(path: string): boolean {
  return VENDORED.test(path);
}

export function isInNodeModules(path: string): boolean {
  return /(^|\/)node_modules\//.test(path);
}

export function isAtlassianPath(path: string): boolean {
  return /connect|descriptor|manifest|forge|atlassian|bitbucket|jira|confluence|add-?on/i.test(path);
}

export function isProse(path: string): boolean {
  return DOCUMENT.test(path) || NOTES.test(path);
}

/** A file of a kind that is never a descriptor, nor a part of one. */
export function isInert(path: string): boolean {
  return LOCK_FILE.test(path) || MEDIA.test(path);
}

const MOCK =
  /(^|\/)(__mocks__|mocks?([-_]?data)?|spec|e2e|cypress|\.storybook|tests?[-_]e2e|(e2e|unit|integration)[-_]tests?)\/|[.-](mock|fake|stories)\.\w+$|\.d\.ts$/i;
/** A build's output. Below a folder of source, `build` or `out` is an ordinary name. */
const BUILD_OUTPUT = /^(?!(.*\/)?(src|lib|main|api|pages|routes)\/)(.*\/)?(dist|build|out|target|coverage)\//;
const TOOL_OUTPUT = /(^|\/)(\.next|\.git\w*|\.idea|\.vscode|\.?venv|lcov-report|htmlcov|\.nyc_output)\//;
/** Under Maven's and Gradle's main sources, `tests` is a package like any other. */
const MAIN_SOURCES = /(^|\/)src\/main\/(java|kotlin|scala|groovy)\/.*/;
const TEST_EXTENSION = /\.(test|spec|e2e|cy)\.\w+$|\.snap$/;
const ASSERTION = /assert|\bexpect\b|\bshould\b|\btesting\b|@Test\b|\b(unit|py)test\b/i;
const STYLE_OR_DATA =
  /\.(s?css|less|sass|csv|tsv|sql|po|pem|class|pyc|http|rest|webmanifest)$|(^|\/)(LICEN[CS]E[^/]*|go\.(mod|sum)|\.[\w.-]+)$/i;
const SETTINGS = /\.(json[5c]?|ya?ml|toml|xml|properties|conf|ini|env)$/i;
const PAGE = /\.(html?|hbs|handlebars|mustache|ejs|erb|jade|pug|njk|twig|vm|ftl|jsp|soy|php|cshtml|vue|svelte|astro)$/i;

/** A `script` is JavaScript or TypeScript. A `page` is markup that may hold or call scripts. */
export type SourceKind = 'script' | 'page' | 'other code' | 'settings';

/** Nothing for a file that holds neither code nor settings. */
export function sourceKindOf(path: string): SourceKind | undefined {
  if (languageOf(path) === 'node') return 'script';
  if (PAGE.test(path)) return 'page';
  if (isInert(path) || STYLE_OR_DATA.test(path) || isProse(path)) return undefined;
  return SETTINGS.test(path) ? 'settings' : 'other code';
}

/** A script that a bundler named by its content, as Vite does `assets/index-DbDIkCua.js`. A formatter may have unminified it. */
export function isHashedBundle(path: string): boolean {
  return /(^|\/)(assets|static\/js)\/[^/]+[.-](?=[\w-]{0,7}[A-Z\d])[\w-]{8}(\.chunk)?\.js$/.test(path);
}

/** Mock data, a story, a declaration of types, or a helper of end-to-end tests. */
export function isMock(path: string): boolean {
  return MOCK.test(path);
}

/** False for tests, mocks, vendored code and generated output. */
export function isProductionPath(path: string): boolean {
  const isExcluded = [VENDORED, TEST_EXTENSION, MOCK, BUILD_OUTPUT, TOOL_OUTPUT].some((kind) => kind.test(path));
  return !isExcluded && !isInTestFolder(path.replace(MAIN_SOURCES, '/'));
}

/** A name such as `test_environment.rb` makes a file a test only if it asserts something. */
export function isTest(path: string, text: string): boolean {
  return isTestFile(path) && ASSERTION.test(text);
}

/** Whether a line of some code starts a test or an assertion. A field or a variable named `test` starts none. */
export function hasTestCases(text: string): boolean {
  return /^[ \t]*(assert\w*|describe|it|test|def test\w*|@Test)\b(?![ \t]*[:=,])/m.test(text);
}

export const PROJECT_FILE_NAMES = [
  'package.json',
  'pom.xml',
  'build.gradle',
  'build.gradle.kts',
  'build.sbt',
  'pyproject.toml',
  'setup.py',
  'requirements.txt',
  'Gemfile',
  'composer.json',
  'go.mod',
];

/** A file such as `package.json`, whose folder is the top of a project. */
export function isProjectFile(path: string): boolean {
  return PROJECT_FILE_NAMES.includes(posix.basename(path));
}
