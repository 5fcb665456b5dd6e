// The fallback for code that no parser understands. Code that has the outline of a descriptor and lists scopes is taken
// for a descriptor whose scopes are unknown, and which changes when those names do.
import { type FileFacts, factsOf } from '../../codebase/facts.ts';
import { isAtlassianPath } from '../../codebase/file-kinds.ts';
import { unique } from '../../model/lists.ts';
import { enumerate, quote } from '../../model/text.ts';
import type { Format, Patterns } from '../../platforms/signs.ts';
import { lineIndex } from '../../syntax/lines.ts';
import { type Dynamic, under } from '../../syntax/tree.ts';
import type { DetectedDescriptor } from '../descriptor.ts';
import { type Expectation, mustBeDescriptor } from '../detect/forced.ts';
import { detectPlatform } from '../detect/platform.ts';
import { FORMATS, formatOf, platformsOf } from '../formats.ts';
import { MAY_BE_PLURAL_LABEL } from '../scope-names/cheap-tests.ts';
import { isTableOfProviders, type ListedScopes, scopesListedIn, signsInElsewhere } from '../scope-names/listed.ts';
import { firstOffsetNear, fits } from '../text-patterns.ts';

const MAX_NAMES_IN_MESSAGE = 30;
/** The word "key" and what may stand between it and its string, such as `": ` or a type. */
const AFTER_KEY = /key\b["']?[^\n"']*$/i;
const FORGE_APP_ID = /^ari:cloud:ecosystem::app\/[\w-]+$/;

export function scanUnparsedCode(
  path: string,
  source: string,
  expected: Expectation | undefined,
): DetectedDescriptor | undefined {
  const forced = mustBeDescriptor(expected) ? formatOf(expected.declaredPlatform ?? expected.earlier ?? {}) : undefined;
  let withoutNames: DetectedDescriptor | undefined;
  for (const format of FORMATS) {
    const outline = format.inCode?.outline ?? [];
    if (format !== forced && !mayHaveOutline(outline, source)) continue;
    const facts = factsOf(path, source);
    if (format !== forced && isTableOfProviders(facts, platformsOf(format))) continue;
    const listed = scopesListedIn(facts, platformsOf(format));
    if (format !== forced && !isAtlassianPath(path) && signsInElsewhere(facts, listed)) continue;
    const label = firstOffsetNear(outline, facts.code, listed.labelOffsets);
    const hasNames = listed.names.length > 0 && (format === forced || label !== undefined);
    // Without its scopes an app may hold all of them, so one that drops the list is still a descriptor.
    const staysDescriptor = format === forced && expected?.earlier !== undefined && fits(outline, facts.code);
    if (hasNames || staysDescriptor) return descriptorOf(format, listed, facts, listed.names[0]?.offset ?? label);
    if (label !== undefined && !forced)
      withoutNames ??= { ...descriptorOf(format, listed, facts, label), hasNoScopeNames: true };
  }
  return withoutNames;
}

/** The cheap test before a scan, which keeps most bundles from one. */
function mayHaveOutline(outline: Patterns, source: string): boolean {
  if (source.search(MAY_BE_PLURAL_LABEL) < 0 || !fits(outline, source)) return false;
  const offsets = Array.from(source.matchAll(MAY_BE_PLURAL_LABEL), ({ index }) => index);
  return firstOffsetNear(outline, source, offsets) !== undefined;
}

/** `offset` is where the scopes stand. It is missing when the code no longer lists any. */
function descriptorOf(format: Format, listed: ListedScopes, facts: FileFacts, offset?: number): DetectedDescriptor {
  // A name counts as often as it occurs, or one that stands elsewhere in the file could join the list unseen.
  const occurrences = listed.names.map(({ name }) => name).sort();
  const names = unique(occurrences);
  const inMessage = enumerate(names.slice(0, MAX_NAMES_IN_MESSAGE).map(quote));
  const scopes: Dynamic = {
    type: 'dynamic',
    value: '${…}',
    line: lineIndex(facts.text)(offset ?? 0),
    identity: [...occurrences, ...listed.sources].join(', '),
    reason: `are set by code that cannot be followed${inMessage ? `, which names ${inMessage}` : ''}`,
    inputs: () => ({ words: occurrences, outside: offset === undefined ? ['no list of scopes'] : listed.sources }),
  };
  const texts = facts.strings.map(({ value }) => value);
  return {
    ...detectPlatform(format, { keys: [], texts, scopes: names, listsScopes: true }),
    tree: under(format.paths.scopes ?? [], scopes),
    unparsedCode: { keys: possibleKeys(facts) },
  };
}

/** The strings that could be the app's key: each that follows the word "key", and each id of a Forge app. */
function possibleKeys({ strings, code }: FileFacts): string[] {
  const followsKey = (offset: number): boolean => AFTER_KEY.test(code.slice(Math.max(0, offset - 40), offset - 1));
  const keys = strings.filter(({ value, offset }) => FORGE_APP_ID.test(value) || followsKey(offset));
  return unique(keys.map(({ value }) => value));
}
