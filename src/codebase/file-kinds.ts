// What a file's path suggests. Content decides; a path only lowers the bar, or saves a download.
import { DOCUMENT } from '../syntax/read.ts';

const TEST_FOLDER = /(^|\/)(tests?|test-apps|__tests__|fixtures|testdata|__snapshots__)\//i;
const TEST_FILE =
  /\.(test|spec|e2e|cy)\.\w+$|\.snap$|(^|\/)(__tests__\/|test_[^/]*$|tests?\.py$)|(_test|_spec|Tests?|Spec|[a-z]IT)\.\w+$/;
const VENDORED = /(^|\/)(node_modules|vendor|bower_components|third[_-]party|site-packages|\.yarn)\/|[.-]min\.js$/;
const LOCK_FILE = /(^|\/)(package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|[^/]*\.lock(\.json)?)$/;
const MEDIA =
  /\.(png|jpe?g|gif|webp|bmp|tiff?|psd|ico|svg|pdf|zip|gz|tgz|jar|woff2?|[ot]tf|eot|mp[34]|mov|webm|wav|bin|exe|dll|so|wasm)$/i;
/** Plain notes, and records of what a program did. Like a document, either may quote a descriptor. */
const NOTES = /\.(txt|log|map|har|ipynb)$|(^|\/)(README|CHANGELOG)[^/]*$/i;

export function isInTestFolder(path: string): boolean {
  return TEST_FOLDER.test(path);
}

export function isTestFile(path: string): boolean {
  return TEST_FILE.test(path);
}

export function isVendored(path: string): boolean {
  return VENDORED.test(path);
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
