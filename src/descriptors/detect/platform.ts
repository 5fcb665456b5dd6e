// Tells which platform and product a descriptor is for, from the signs that each platform lists.
import { unique } from '../../model/lists.ts';
import type { Platform } from '../../platforms/platform.ts';
import type { Format, ProductSigns } from '../../platforms/signs.ts';
import { descendants, isEmpty, isTextual, keysAt, lookup, maps, type Node, textsAt } from '../../syntax/tree.ts';
import type { DetectedPlatform, ParsedDescriptor } from '../descriptor.ts';
import { FORMATS, platformsOf } from '../formats.ts';

/** What signs are looked for in. */
export interface Clues {
  keys: string[];
  texts: string[];
  scopes: string[];
  /** It says which scopes it wants, even if that is none. */
  listsScopes: boolean;
}

/** The descriptor that an object is, if it is one. `isNamed` tells the formats that something else already suggests. */
export function recognize(
  tree: Node,
  isNamed: (format: Format) => boolean,
  formats = FORMATS,
): ParsedDescriptor | undefined {
  // A format of one platform is the more particular, so it is asked first.
  for (const format of formats.toSorted((a, b) => platformsOf(a).length - platformsOf(b).length)) {
    const placement = detectPlatform(format, cluesIn(tree, format));
    const showsProduct = placement.platform !== undefined;
    if (format.matches(tree, { isNamed: isNamed(format), showsProduct })) return { ...placement, tree };
  }
  return undefined;
}

export function cluesIn(tree: Node, format: Format): Clues {
  const path = format.paths.scopes ?? [];
  const isShared = platformsOf(format).length > 1;
  const inModules = isShared ? maps(tree, 'modules').flatMap(descendants) : [];
  return {
    keys: [...keysAt(tree), ...keysAt(tree, 'modules')],
    texts: inModules.filter(isTextual).map(({ value }) => value),
    scopes: textsAt(tree, ...path).map(({ value }) => value.trim()),
    listsScopes: !lookup(tree, ...path).some(isEmpty),
  };
}

export function detectPlatform(format: Format, clues: Clues): DetectedPlatform {
  const platforms = platformsOf(format);
  const [only, another] = platforms;
  if (!another) return { platform: only?.id };
  const { keys, texts, scopes } = clues;
  const inModules = ({ key, text }: ProductSigns): boolean =>
    keys.some((name) => key.test(name)) || texts.some((value) => text?.test(value));
  const votes = ({ signs }: Platform): number => scopes.filter((name) => signs.isScope(name)).length;

  const shown = platforms.filter(({ signs }) => signs.products.some(inModules));
  const [favourite] = platforms.filter((platform) => votes(platform) > 0).sort((a, b) => votes(b) - votes(a));
  const platform = shown.find(({ signs }) => signs.grantsAllByDefault) ?? favourite ?? shown[0];
  if (!platform)
    return { likelyPlatform: clues.listsScopes ? platforms.find((other) => isHinted(other, clues))?.id : undefined };

  const { products } = platform.signs;
  const fitting = products.filter(
    (signs) => products.length === 1 || inModules(signs) || scopes.some((name) => signs.scope?.test(name)),
  );
  const [product, rival] = unique(fitting.flatMap((signs) => signs.product ?? []));
  return {
    platform: platform.id,
    product: rival ? undefined : product,
    shownBy: shown.includes(platform) ? 'modules' : 'scopes',
  };
}

function isHinted({ signs: { hint } }: Platform, { keys, scopes }: Clues): boolean {
  return keys.some((key) => hint?.key.test(key)) || scopes.some((name) => hint?.scope.test(name));
}
