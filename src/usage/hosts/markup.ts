// Finds the addresses in HTML and CSS. There is no parser for either, so tags and `url()` are picked out of the text.
import type { Codebase } from '../../codebase/codebase.ts';
import { isProductionPath } from '../../codebase/file-kinds.ts';
import { isUnder } from '../../codebase/files.ts';
import { type Confidence, lowestConfidence } from '../../model/confidence.ts';
import { unique } from '../../model/lists.ts';
import { CONTENT_KINDS, EGRESS_KINDS, type EgressKind, ELEMENTS } from '../../platforms/forge/egress.ts';
import { lineIndex } from '../../syntax/lines.ts';
import { type HostUse, useOfUrl } from './host-use.ts';
import type { Side } from './sides.ts';

const STYLE_SHEET = /\.(s?css|less|sass)$/i;
const COMMENT = /<!--[\s\S]*?(-->|$)|(?<![^\s;{}])\/\*[\s\S]*?(\*\/|$)/g;
const TEMPLATE_LOGIC = /<%(?!=)|\{%|\{\{#|<\?php/;
const TAG = /<([a-z][\w-]*)\s[^<>]{0,2000}/gi;
/** With Vue's `:src` and Angular's `[src]`, whose values are code. */
const ADDRESS_ATTRIBUTE = /(?<=\s)(?<bound>[\w-]*:|\[)?(?<name>src|href)\]?\s*=\s*(?<value>"[^"]*"|'[^']*'|[^\s>]+)/gi;
const CSS_ADDRESS =
  /(?<isImport>@import\s+)(?:url\(\s*)?["']?(?<sheet>[^"')\s]+)|(?<![\w.])url\(\s*["']?(?<other>[^"')\s]*)/g;
const FONT_FILE = /\.(woff2?|[ot]tf|eot)\b/i;
const IMAGE_FILE = /\.(png|jpe?g|gif|webp|avif|svg)\b/i;
const CHARACTERS_SCANNED_PER_STEP = 150;

interface Address {
  offset: number;
  url: string;
  kinds: readonly EgressKind[];
}

/** The browser's pages, and the HTML and CSS in the strings of its scripts. */
export function markupIn({ files }: Side): HostUse[] {
  return [...files].flatMap(([file, confidence]) => {
    const lineAt = (offset: number): number => file.lineAt(offset);
    const atMostLikely = lowestConfidence(confidence, 'likely');
    // A build may leave out any part of a template.
    if (file.kind === 'page')
      return usesIn(
        addressesIn(file.text),
        file.path,
        lineAt,
        TEMPLATE_LOGIC.test(file.text) ? atMostLikely : confidence,
      );
    if (file.kind !== 'script' || !/\b(src|href)\s*=|url\(|@import/.test(file.text)) return [];
    // A string may be shown as text, or sent elsewhere.
    return file.facts.strings.flatMap(({ value, offset }) =>
      usesIn(addressesIn(value), file.path, (at) => lineAt(offset + at), atMostLikely),
    );
  });
}

/** Style sheets are no source files, so they are read here. Nothing says which of a project's are built into the app. */
export async function styleSheetsOf({ files }: Side, codebase: Codebase): Promise<HostUse[]> {
  const projects = unique([...files.keys()].map(({ path }) => codebase.projectOf(path)));
  const paths = codebase.paths.filter(
    (path) => STYLE_SHEET.test(path) && isProductionPath(path) && projects.some((project) => isUnder(project, path)),
  );
  const uses = paths.map(async (path) => {
    const text = (await codebase.files.text(path))?.text ?? '';
    codebase.budget.spend(text.length / CHARACTERS_SCANNED_PER_STEP);
    return usesIn(addressesIn(text), path, lineIndex(text), 'likely');
  });
  return (await Promise.all(uses)).flat();
}

function usesIn(addresses: Address[], file: string, lineAt: (offset: number) => number, sure: Confidence): HostUse[] {
  return addresses.flatMap(({ offset, url, kinds }) => {
    const [kind, another] = kinds;
    const reason = kind && !another ? EGRESS_KINDS[kind].use : 'content';
    return useOfUrl(url, { file, line: lineAt(offset), reason, kinds, confidence: another ? 'possible' : sure });
  });
}

function addressesIn(source: string): Address[] {
  const text = source.replace(COMMENT, ({ length }) => ' '.repeat(length));
  const inTags = [...text.matchAll(TAG)].flatMap(({ 0: tag, 1: element = '', index }) =>
    [...tag.matchAll(ADDRESS_ATTRIBUTE)].map(({ groups: { bound, name = '', value = '' } = {}, index: at }) => ({
      offset: index + at,
      // A string that ends inside a tag is joined to the address.
      url: bound || /^(["']?\{|["']$)/.test(value) ? '${url}' : value.replace(/^["']|["']$/g, ''),
      kinds: kindsOf(element.toLowerCase(), name.toLowerCase(), tag),
    })),
  );
  const inStyles = [...text.matchAll(CSS_ADDRESS)].map(({ groups: { isImport, sheet, other } = {}, index }) => {
    const url = sheet ?? other ?? '';
    return {
      offset: index,
      url: /^([$@]|$)/.test(url) && !isImport ? '${url}' : url,
      kinds: styleKindsOf(url, isImport),
    };
  });
  return [...inTags, ...inStyles].filter(({ kinds }) => kinds.length > 0);
}

function kindsOf(element: string, attribute: string, tag: string): readonly EgressKind[] {
  const kind = ELEMENTS.get(element);
  if (attribute === 'src') return kind ? [kind] : CONTENT_KINDS;
  if (element !== 'link' || /\b(preconnect|dns-prefetch|canonical)\b/i.test(tag)) return [];
  return /\brel\s*=\s*["']?stylesheet/i.test(tag) ? ['styles'] : CONTENT_KINDS;
}

function styleKindsOf(url: string, isImport: string | undefined): readonly EgressKind[] {
  if (isImport) return ['styles'];
  if (FONT_FILE.test(url)) return ['fonts'];
  return IMAGE_FILE.test(url) ? ['images'] : ['images', 'fonts'];
}
