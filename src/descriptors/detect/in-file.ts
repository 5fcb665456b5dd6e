// Decides whether one version of one file holds descriptors. Detection starts here:
// - JSON and YAML are parsed and go to `in-data.ts`, and source code goes to `in-code.ts`. Both ask each format's
//   `matches` whether an object is a descriptor.
// - Code that no parser reads, or in which the parser finds nothing, is scanned by `fallback/unparsed-code.ts`.
// - A file that fails to parse goes to `unparsable.ts`, which tells a broken descriptor from any other broken file.
// - A file that was a descriptor, or that the policy names, is one whatever it looks like. See `forced.ts`.
import { isInert, isProse, isTestFile } from '../../codebase/file-kinds.ts';
import type { Imports } from '../../codebase/imports/loader.ts';
import type { Library } from '../../codebase/parse-cache.ts';
import { platformOf } from '../../platforms/index.ts';
import { MAX_BYTES, PastLimit, tooLarge, Unreadable } from '../../syntax/limits.ts';
import { type Syntax, syntaxByName, syntaxOf } from '../../syntax/read.ts';
import type { DetectedDescriptor } from '../descriptor.ts';
import { scanUnparsedCode } from '../fallback/unparsed-code.ts';
import { formatNamed, formatOf, hasDescriptorName, isWorthParsing } from '../formats.ts';
import type { File } from '../load/file.ts';
import { type Expectation, mustBeDescriptor, vanishedDescriptor } from './forced.ts';
import { descriptorsInData } from './in-data.ts';
import { guessPlatform } from './unparsable.ts';

export interface Job {
  file: File;
  /** Its text, as far as the limit on size. */
  source: string;
  expected: Expectation | undefined;
  library: Library;
  imports: Imports;
}

export async function descriptorsInFile(job: Job): Promise<DetectedDescriptor[]> {
  const found = await detect(job);
  return found.length === 0 && mustBeDescriptor(job.expected) ? [vanishedDescriptor(job.expected)] : found;
}

async function detect(job: Job): Promise<DetectedDescriptor[]> {
  const { file, source, expected } = job;
  if (file.failure) {
    const isMeantAsOne = expected || (hasDescriptorName(file.path) && syntaxByName(file.path));
    return isMeantAsOne ? [{ ...guessPlatform(file.path, file.bytes, undefined), tree: file.failure }] : [];
  }
  const syntax = syntaxOf(nameOf(file), source);
  if (syntax) return withParser(job, syntax);

  const scanned = withoutParser(job);
  if (namesScopes(scanned) || (scanned.length > 0 && !expected)) return scanned;
  // A file that should be a descriptor and shows no syntax is taken for broken JSON.
  const shouldBeJson = expected ? !expected.earlier?.unparsedCode : formatNamed(file.path) !== undefined;
  return shouldBeJson ? withParser(job, 'json') : [];
}

/** The name that tells a file's syntax. For a link it is its target's, unless that name tells none. */
function nameOf({ path, linkTarget }: File): string {
  return linkTarget && syntaxOf(linkTarget, '') ? linkTarget : path;
}

async function withParser(job: Job, syntax: Syntax): Promise<DetectedDescriptor[]> {
  const { file, source, expected } = job;
  if (file.size > MAX_BYTES) return afterParseFailure(job, syntax, tooLarge());
  if (!expected && !isWorthParsing(file.path, source, syntax === 'code')) return withoutParser(job);
  try {
    return (await parsedDescriptors(job, syntax)) ?? withoutParser(job);
  } catch (error) {
    if (error instanceof Unreadable) return afterParseFailure(job, syntax, error);
    throw error;
  }
}

/** Undefined when the parser finds none, and the file may still build one in a way that the parser cannot see. */
async function parsedDescriptors(job: Job, syntax: Syntax): Promise<DetectedDescriptor[] | undefined> {
  const { file, source, expected, library, imports } = job;
  const name = nameOf(file);
  const content = await library.parse(name, file.blob, source, syntax);
  if (content instanceof Unreadable) throw content;
  imports.add({ path: name, id: file.blob, text: source, ...content });
  const found =
    'program' in content
      ? await (await import('./in-code.ts')).descriptorsInCode(content.program, imports, expected)
      : descriptorsInData(content.document, file.path, expected);
  const declared = expected?.declaredPlatform?.platform;
  const other = declared && found?.map(formatOf).find((format) => format !== platformOf(declared).format);
  if (other)
    throw new Unreadable(`It is ${other.noun}, but is named as \`${declared}\`. Correct \`--platform\` or the policy.`);
  return 'document' in content && found?.length === 0 ? undefined : found;
}

function withoutParser({ file, source, expected }: Job): DetectedDescriptor[] {
  const { path } = file;
  const syntax = syntaxByName(nameOf(file));
  if (syntax === 'json' || syntax === 'yaml') return [];
  const isNoAppCode = isProse(path) || isInert(path) || isTestFile(path) || source.includes('\0');
  const found = expected || !isNoAppCode ? scanUnparsedCode(path, source, expected) : undefined;
  return found ? [found] : [];
}

/** A file that fails to parse is code in another language, a broken descriptor, or no descriptor at all. */
function afterParseFailure(job: Job, syntax: Syntax, error: Unreadable): DetectedDescriptor[] {
  const { file, expected } = job;
  const earlier = expected?.earlier;
  // Code in another language may start as JSON or YAML does.
  const mayBeOtherLanguage = syntax !== 'code' && (!earlier || earlier.unparsedCode);
  const inOtherLanguage = mayBeOtherLanguage ? withoutParser(job) : [];
  if (namesScopes(inOtherLanguage)) return inOtherLanguage;

  const platform = guessPlatform(file.path, file.bytes, syntax);
  if (platform) return [{ ...platform, tree: error }];
  // A user may well name a large file that is something else.
  const isMeantAsOne = mustBeDescriptor(expected) || (expected !== undefined && !(error instanceof PastLimit));
  const scanned = isMeantAsOne && !earlier?.unparsedCode ? [] : withoutParser(job);
  return isMeantAsOne && scanned.length === 0 ? [{ tree: error }] : scanned;
}

function namesScopes(found: DetectedDescriptor[]): boolean {
  return found.some(({ hasNoScopeNames }) => !hasNoScopeNames);
}
