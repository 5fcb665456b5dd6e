// Finds the descriptors in one version of one file: by a parser where there is one, and by the net where there is none.

import { isInert, isProse, isTestFile } from '../../codebase/file-kinds.ts';
import type { Imports } from '../../codebase/imports/loader.ts';
import type { Library } from '../../codebase/parse-cache.ts';
import { platformOf } from '../../platforms/index.ts';
import { MAX_BYTES, PastLimit, tooLarge, Unreadable } from '../../syntax/limits.ts';
import { type Syntax, syntaxByName, syntaxOf } from '../../syntax/read.ts';
import type { Found } from '../descriptor.ts';
import { netted } from '../fallback/unparsed-code.ts';
import { formatNamed, formatOf, isSuggestive, isWorthParsing } from '../formats.ts';
import type { File } from '../load/file.ts';
import { type Claim, isBinding, vanished } from './forced.ts';
import { descriptorsInData } from './in-data.ts';
import { resemblance } from './unparsable.ts';

export interface Job {
  file: File;
  /** Its text, as far as the limit on size. */
  source: string;
  claim: Claim | undefined;
  library: Library;
  imports: Imports;
}

export async function descriptorsInFile(job: Job): Promise<Found[]> {
  const { file, source, claim } = job;
  const { path, linkTarget, failure } = file;
  if (failure) {
    const isMeant = claim || (isSuggestive(path) && syntaxByName(path));
    return isMeant ? [{ ...resemblance(path, file.bytes, undefined), tree: failure }] : [];
  }
  // A link is read in its target's syntax, unless the target's name has none.
  const name = linkTarget && syntaxOf(linkTarget, '') ? linkTarget : path;
  const evident = syntaxOf(name, source);
  const isData = evident !== undefined && evident !== 'code' && syntaxByName(name) !== undefined;
  const net: Net = () => (isData ? [] : caughtIn(job));

  const caught = evident ? [] : net();
  if (isSolid(caught) || (caught.length > 0 && !claim)) return caught;
  const mayBeJson = claim ? !claim.earlier?.netted : formatNamed(path) !== undefined;
  const syntax = evident ?? (mayBeJson ? 'json' : undefined);
  if (!syntax) return orVanished([], claim);
  try {
    if (file.size > MAX_BYTES) throw tooLarge();
    const isParsed = claim || isWorthParsing(path, source, syntax === 'code');
    const found = isParsed ? await parsed(job, name, syntax) : undefined;
    return orVanished(found ?? net(), claim);
  } catch (error) {
    if (error instanceof Unreadable) return unparsed(job, syntax, error, net);
    throw error;
  }
}

type Net = () => Found[];

function caughtIn({ file: { path }, source, claim }: Job): Found[] {
  const isNoCode = isProse(path) || isInert(path) || isTestFile(path) || source.includes('\0');
  const found = claim || !isNoCode ? netted(source, claim) : undefined;
  return found ? [found] : [];
}

function isSolid(found: Found[]): boolean {
  return found.some(({ isFaint }) => !isFaint);
}

function orVanished(found: Found[], claim: Claim | undefined): Found[] {
  return found.length === 0 && isBinding(claim) ? [vanished(claim)] : found;
}

/** What a file that the parser refused is: another language, an unreadable descriptor, or nothing of ours. */
function unparsed({ file, claim }: Job, syntax: Syntax, error: Unreadable, net: Net): Found[] {
  const [wasNetted, wasParsed] = [claim?.earlier?.netted, claim?.earlier && !claim.earlier.netted];
  const inAnotherLanguage = syntax === 'code' || wasParsed ? [] : net();
  if (isSolid(inAnotherLanguage)) return inAnotherLanguage;
  const placement = resemblance(file.path, file.bytes, syntax);
  if (placement) return [{ ...placement, tree: error }];
  // A user may well name a large file that is something else.
  const isMeant = isBinding(claim) || (claim !== undefined && !(error instanceof PastLimit));
  const caught = isMeant && !wasNetted ? [] : net();
  return isMeant && caught.length === 0 ? [{ tree: error }] : caught;
}

/** Nothing when the parser found none, and the file may still build one in a way that the parser cannot see. */
async function parsed(
  { file, source, claim, library, imports }: Job,
  name: string,
  syntax: Syntax,
): Promise<Found[] | undefined> {
  const content = await library.parse(name, file.blob, source, syntax);
  if (content instanceof Unreadable) throw content;
  imports.add({ path: name, id: file.blob, text: source, ...content });
  const found =
    'program' in content
      ? await (await import('./in-code.ts')).descriptorsInCode(content.program, imports, claim)
      : descriptorsInData(content.document, file.path, claim);
  const named = claim?.placement?.platform;
  const other = named && found?.map(formatOf).find((format) => format !== platformOf(named).format);
  if (other)
    throw new Unreadable(`It is ${other.noun}, but is named as \`${named}\`. Correct \`--platform\` or the policy.`);
  return 'document' in content && found?.length === 0 ? undefined : found;
}
