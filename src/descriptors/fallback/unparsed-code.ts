// The net under every reader. Code in any language that has the outline of a descriptor and lists scopes holds
// unknown scopes, which change when those names do.
import { unique } from '../../model/lists.ts';
import { enumerate, quote } from '../../model/text.ts';
import type { Format } from '../../platforms/signs.ts';
import { withoutComments } from '../../syntax/comments.ts';
import { lineIndex } from '../../syntax/lines.ts';
import { type Dynamic, under } from '../../syntax/tree.ts';
import type { DetectedDescriptor } from '../descriptor.ts';
import { type Expectation, mustBeDescriptor } from '../detect/forced.ts';
import { detectPlatform } from '../detect/platform.ts';
import { FORMATS, fits, fitsAround, formatOf, platformsOf } from '../formats.ts';
import { type Mentions, scopeMentions } from './scope-names.ts';

const MAX_NAMED = 30;
const KEY_VALUE = /key\b[^\n"']{0,20}?["']?[^\n"'\w]{0,8}["']([\w.-]{2,80})["']|(ari:cloud:ecosystem::app\/[\w-]+)/gi;

export function scanUnparsedCode(source: string, expected: Expectation | undefined): DetectedDescriptor | undefined {
  const known = mustBeDescriptor(expected) ? formatOf(expected.declaredPlatform ?? expected.earlier ?? {}) : undefined;
  if (!known && !/scope/i.test(source)) return undefined;
  const formats = FORMATS.filter((format) => format === known || fits(format.inCode?.outline ?? [], source));
  const text = formats.length > 0 ? withoutComments(source) : '';
  let faint: DetectedDescriptor | undefined;
  for (const format of formats) {
    const outline = format.inCode?.outline ?? [];
    const found = scopeMentions(text, platformsOf(format));
    const { anchors, mentions } = found;
    // Without its scopes an app may hold all of them, so one that drops the list is still a descriptor.
    const isKept = format === known && expected?.earlier !== undefined && fits(outline, text);
    const anchor = anchors.find((at) => fitsAround(at, outline, text));
    if (isKept || (mentions.length > 0 && (format === known || anchor !== undefined)))
      return descriptorOf(format, found, text, mentions[0]?.offset ?? anchor);
    if (anchor !== undefined && !known)
      faint ??= { ...descriptorOf(format, { ...found, mentions: [] }, text, anchor), hasNoScopeNames: true };
  }
  return faint;
}

function descriptorOf(format: Format, { mentions, sources }: Mentions, text: string, offset = 0): DetectedDescriptor {
  // A name counts as often as it occurs, or one that stands elsewhere in the file could join the list unseen.
  const occurrences = mentions.map(({ name }) => name).sort();
  const names = unique(occurrences);
  const lineAt = lineIndex(text);
  const listed = enumerate(names.slice(0, MAX_NAMED).map(quote));
  const scopes: Dynamic = {
    type: 'dynamic',
    value: '${…}',
    line: lineAt(offset),
    identity: [...occurrences, ...sources].join(', '),
    reason: `are set by code that cannot be followed${listed ? `, which names ${listed}` : ''}`,
    inputs: () => ({ words: occurrences, outside: offset > 0 ? sources : ['no list of scopes'] }),
  };
  const words = text.match(/[\w{][\w:.]*/g) ?? [];
  const texts = words.filter((word) => /[:.]/.test(word));
  const placement = detectPlatform(format, { keys: [], texts, scopes: names, listsScopes: true });
  const keys = Array.from(text.matchAll(KEY_VALUE), ([, key, id]) => key ?? id ?? '');
  return { ...placement, tree: under(format.paths.scopes ?? [], scopes), unparsedCode: { keys: unique(keys) } };
}
