// What can still be said of a descriptor that cannot be read.
import { unique } from '../../model/lists.ts';
import type { Descriptor, Pair } from '../descriptor.ts';
import { formatOf, platformsOf } from '../formats.ts';
import { scopeNamesInBrokenFile } from '../scope-names/listed.ts';

/** The names are picked out of the text, so they are a hint for the reviewer and do not count as gains. */
export function newScopeNames({ before, after }: Pair): string[] {
  const format = after && formatOf(after);
  if (!format) return [];
  const namesIn = (descriptor: Descriptor | undefined): string[] =>
    scopeNamesInBrokenFile(descriptor?.parts[0].text ?? '', platformsOf(format));
  const known = new Set(namesIn(before));
  return unique(namesIn(after)).filter((name) => !known.has(name));
}
