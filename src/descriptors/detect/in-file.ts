// Decides whether one version of one file holds descriptors. Detection starts here:
// - JSON and YAML are parsed and go to `in-data.ts`, and source code goes to `in-code.ts`. Both ask each format's
//   `matches` whether an object is a descriptor.
// - Code that no parser reads, or in which the parser finds nothing, is scanned by `fallback/unparsed-code.ts`.
// - A file that fails to parse goes to `unparsable.ts`, which tells a broken descriptor from any other broken file.
// - A file that was a descriptor, or that the policy names, is one whatever it looks like. See `forced.ts`.
import { hasTestCases, isProse, isTestFile, sourceKindOf } from '../../codebase/file-kinds.ts';
import type { ImportLoader } from '../../codebase/imports/loader.ts';
import type { ParseCache } from '../../codebase/parse-cache.ts';
import { platformOf } from '../../platforms/index.ts';
import type { Format } from '../../platforms/signs.ts';
import { MAX_BYTES, PastLimit, tooLarge, Unreadable } from '../../syntax/limits.ts';
import { type Syntax, syntaxByName, syntaxOf } from '../../syntax/read.ts';
import type { DetectedDescriptor } from '../descriptor.ts';
import { FORMATS, formatNamed, formatOf, hasDescriptorName } from '../formats.ts';
import type { LoadedFile } from '../load/file.ts';
import { type Expectation, mustBeDescriptor, vanishedDescriptor } from './forced.ts';
import { descriptorsInData } from './in-data.ts';
import { possibleFormats } from './worth-parsing.ts';

export interface DetectionInput {
  file: LoadedFile;
  /** Its text, as far as the limit on size. */
  source: string;
  expected: Expectation | undefined;
  parseCache: ParseCache;
  imports: ImportLoader;
}

export async function descriptorsInFile(input: DetectionInput): Promise<DetectedDescriptor[]> {
  const found = await detect(input);
  return found.length === 0 && mustBeDescriptor(input.expected) ? [vanishedDescriptor(input.expected)] : found;
}

async function detect(input: DetectionInput): Promise<DetectedDescriptor[]> {
  const { file, source, expected } = input;
  if (file.failure) {
    const { guessPlatform } = await import('./unparsable.ts');
    const isMeantAsOne = expected || (hasDescriptorName(file.path) && syntaxByName(file.path));
    return isMeantAsOne ? [{ ...guessPlatform(file.path, file.bytes, undefined), tree: file.failure }] : [];
  }
  const syntax = syntaxOf(nameOf(file), source);
  if (syntax) return withParser(input, syntax);

  const scanned = await withoutParser(input);
  if (namesScopes(scanned) || (scanned.length > 0 && !expected)) return scanned;
  // A file that should be a descriptor and shows no syntax is taken for broken JSON.
  const shouldBeJson = expected ? !expected.earlier?.unparsedCode : formatNamed(file.path) !== undefined;
  return shouldBeJson ? withParser(input, 'json') : [];
}

/** The name that tells a file's syntax. For a link it is its target's, unless that name tells none. */
function nameOf({ path, linkTarget }: LoadedFile): string {
  return linkTarget && syntaxOf(linkTarget, '') ? linkTarget : path;
}

async function withParser(input: DetectionInput, syntax: Syntax): Promise<DetectedDescriptor[]> {
  const { file, source, expected } = input;
  if (syntax === 'code' && !mustBeDescriptor(expected) && isTestFile(file.path) && hasTestCases(source)) return [];
  if (file.size > MAX_BYTES) return afterParseFailure(input, syntax, tooLarge());
  const formats = expected ? FORMATS : possibleFormats(file.path, source, syntax === 'code');
  if (formats.length === 0) return withoutParser(input);
  try {
    return (await parsedDescriptors(input, syntax, formats)) ?? withoutParser(input);
  } catch (error) {
    if (error instanceof Unreadable) return afterParseFailure(input, syntax, error);
    throw error;
  }
}

/** Undefined when the parser finds none, and the file may still build one in a way that the parser cannot see. */
async function parsedDescriptors(
  input: DetectionInput,
  syntax: Syntax,
  formats: readonly Format[],
): Promise<DetectedDescriptor[] | undefined> {
  const { file, source, expected, parseCache, imports } = input;
  const name = nameOf(file);
  const content = await parseCache.parse(name, file.blob, source, syntax);
  if (content instanceof Unreadable) throw content;
  imports.add({ path: name, id: file.blob, text: source, ...content });
  const found =
    'program' in content
      ? await (await import('./in-code.ts')).descriptorsInCode({ program: content.program, formats, expected }, imports)
      : descriptorsInData(content.document, file.path, expected);
  const declared = expected?.declaredPlatform?.platform;
  const other = declared && found?.map(formatOf).find((format) => format !== platformOf(declared).format);
  if (other)
    throw new Unreadable(`It is ${other.noun}, but is named as \`${declared}\`. Correct \`--platform\` or the policy.`);
  return 'document' in content && found?.length === 0 ? undefined : found;
}

async function withoutParser({ file, source, expected }: DetectionInput): Promise<DetectedDescriptor[]> {
  const { path } = file;
  const syntax = syntaxByName(nameOf(file));
  if (syntax === 'json' || syntax === 'yaml') return [];
  const isNoAppCode = !sourceKindOf(path) || isProse(path) || isTestFile(path) || source.includes('\0');
  if (!expected && (isNoAppCode || !/scope/i.test(source))) return [];
  const found = (await import('../fallback/unparsed-code.ts')).scanUnparsedCode(path, source, expected);
  return found ? [found] : [];
}

/** A file that fails to parse is code in another language, a broken descriptor, or no descriptor at all. */
async function afterParseFailure(
  input: DetectionInput,
  syntax: Syntax,
  error: Unreadable,
): Promise<DetectedDescriptor[]> {
  const { file, expected } = input;
  const earlier = expected?.earlier;
  // Code in another language may start as JSON or YAML does.
  const mayBeOtherLanguage = syntax !== 'code' && (!earlier || earlier.unparsedCode);
  const inOtherLanguage = mayBeOtherLanguage ? await withoutParser(input) : [];
  if (namesScopes(inOtherLanguage)) return inOtherLanguage;

  const platform = (await import('./unparsable.ts')).guessPlatform(file.path, file.bytes, syntax);
  if (platform) return [{ ...platform, tree: error }];
  // A user may well name a large file that is something else.
  const isMeantAsOne = mustBeDescriptor(expected) || (expected !== undefined && !(error instanceof PastLimit));
  const scanned = isMeantAsOne && !earlier?.unparsedCode ? [] : await withoutParser(input);
  return isMeantAsOne && scanned.length === 0 ? [{ tree: error }] : scanned;
}

function namesScopes(found: DetectedDescriptor[]): boolean {
  return found.some(({ hasNoScopeNames }) => !hasNoScopeNames);
}
