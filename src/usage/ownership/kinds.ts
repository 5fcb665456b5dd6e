// Which files can use a scope, by their paths.
import { isInert, isInTestFolder, isProse, isTestFile, isVendored } from '../../codebase/file-kinds.ts';
import { languageOf } from '../../syntax/read.ts';

const MOCK =
  /(^|\/)(__mocks__|mocks?|spec|e2e|cypress|\.storybook|tests?[-_]e2e|(e2e|unit|integration)[-_]tests?)\/|[.-](mock|fake|stories)\.\w+$|\.d\.ts$/i;
const BUILT =
  /^(?!(.*\/)?(src|lib|main|api|pages|routes)\/)(.*\/)?(dist|build|out|target|coverage)\/|(^|\/)(\.next|\.git\w*|\.idea|\.vscode|\.?venv)\//;
/** Under Maven's and Gradle's main sources, `tests` is a package like any other. */
const MAIN_SOURCES = /(^|\/)src\/main\/(java|kotlin|scala|groovy)\/.*/;
const PLAINLY_A_TEST = /\.(test|spec|e2e|cy)\.\w+$|\.snap$/;
const ASSERTS = /assert|\bexpect\b|\bshould\b|\btesting\b|@Test\b|\b(unit|py)test\b/i;
const STYLE_OR_DATA =
  /\.(s?css|less|sass|csv|tsv|sql|po|pem|class|pyc|http|rest|webmanifest)$|(^|\/)(LICEN[CS]E[^/]*|go\.(mod|sum)|\.[\w.-]+)$/i;
const SETTINGS = /\.(json[5c]?|ya?ml|toml|xml|properties|conf|ini|env)$/i;

/** A script is JavaScript or TypeScript, whose calls are followed. */
export type Kind = 'script' | 'other' | 'settings';

/** Tests, mocks, vendored code and builds use no scope. */
export function isOwnCode(path: string): boolean {
  return (
    !isVendored(path) &&
    !PLAINLY_A_TEST.test(path) &&
    !isInTestFolder(path.replace(MAIN_SOURCES, '/')) &&
    !MOCK.test(path) &&
    !BUILT.test(path)
  );
}

/** `test_environment.rb` is a test only if it tests something. */
export function isTest(path: string, text: string): boolean {
  return isTestFile(path) && ASSERTS.test(text);
}

export function kindOf(path: string): Kind | undefined {
  if (languageOf(path) === 'node') return 'script';
  if (isInert(path) || STYLE_OR_DATA.test(path) || (isProse(path) && !/\.html?$/i.test(path))) return undefined;
  return SETTINGS.test(path) ? 'settings' : 'other';
}
