// Finds the descriptors in one version of one file: by a parser where there is one, and by the net where there is none.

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
import { type Expectation, mustBeDescriptor, vanished } from './forced.ts';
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
  const { file, source, expected } = job;
  const { path, linkTarget, failure } = file;
  if (failure) {
    const isMeant = expected || (hasDescriptorName(path) && syntaxByName(path));
    return isMeant ? [{ ...guessPlatform(path, file.bytes, undefined), tree: failure }] : [];
  }
  // A link is read in its target's syntax, unless the target's name has none.
  const name = linkTarget && syntaxOf(linkTarget, '') ? linkTarget : path;
  const evident = syntaxOf(name, source);
  const isData = evident !== undefined && evident !== 'code' && syntaxByName(name) !== undefined;
  const net: Net = () => (isData ? [] : caughtIn(job));

  const caught = evident ? [] : net();
  if (isSolid(caught) || (caught.length > 0 && !expected)) return caught;
  const mayBeJson = expected ? !expected.earlier?.unparsedCode : formatNamed(path) !== undefined;
  const syntax = evident ?? (mayBeJson ? 'json' : undefined);
  if (!syntax) return orVanished([], expected);
  try {
    if (file.size > MAX_BYTES) throw tooLarge();
    const isParsed = expected || isWorthParsing(path, source, syntax === 'code');
    const found = isParsed ? await parsed(job, name, syntax) : undefined;
    return orVanished(found ?? net(), expected);
  } catch (error) {
    if (error instanceof Unreadable) return unparsed(job, syntax, error, net);
    throw error;
  }
}

type Net = () => DetectedDescriptor[];

function caughtIn({ file: { path }, source, expected }: Job): DetectedDescriptor[] {
  const isNoCode = isProse(path) || isInert(path) || isTestFile(path) || source.includes('\0');
  const found = expected || !isNoCode ? scanUnparsedCode(path, source, expected) : undefined;
  return found ? [found] : [];
}

function isSolid(found: DetectedDescriptor[]): boolean {
  return found.some(({ hasNoScopeNames }) => !hasNoScopeNames);
}

function orVanished(found: DetectedDescriptor[], expected: Expectation | undefined): DetectedDescriptor[] {
  return found.length === 0 && mustBeDescriptor(expected) ? [vanished(expected)] : found;
}

/** What a file that the parser refused is: another language, an unreadable descriptor, or nothing of ours. */
function unparsed({ file, expected }: Job, syntax: Syntax, error: Unreadable, net: Net): DetectedDescriptor[] {
  const [wasNetted, wasParsed] = [expected?.earlier?.unparsedCode, expected?.earlier && !expected.earlier.unparsedCode];
  const inAnotherLanguage = syntax === 'code' || wasParsed ? [] : net();
  if (isSolid(inAnotherLanguage)) return inAnotherLanguage;
  const placement = guessPlatform(file.path, file.bytes, syntax);
  if (placement) return [{ ...placement, tree: error }];
  // A user may well name a large file that is something else.
  const isMeant = mustBeDescriptor(expected) || (expected !== undefined && !(error instanceof PastLimit));
  const caught = isMeant && !wasNetted ? [] : net();
  return isMeant && caught.length === 0 ? [{ tree: error }] : caught;
}

/** Nothing when the parser found none, and the file may still build one in a way that the parser cannot see. */
async function parsed(
  { file, source, expected, library, imports }: Job,
  name: string,
  syntax: Syntax,
): Promise<DetectedDescriptor[] | undefined> {
  const content = await library.parse(name, file.blob, source, syntax);
  if (content instanceof Unreadable) throw content;
  imports.add({ path: name, id: file.blob, text: source, ...content });
  const found =
    'program' in content
      ? await (await import('./in-code.ts')).descriptorsInCode(content.program, imports, expected)
      : descriptorsInData(content.document, file.path, expected);
  const named = expected?.declaredPlatform?.platform;
  const other = named && found?.map(formatOf).find((format) => format !== platformOf(named).format);
  if (other)
    throw new Unreadable(`It is ${other.noun}, but is named as \`${named}\`. Correct \`--platform\` or the policy.`);
  return 'document' in content && found?.length === 0 ? undefined : found;
}
