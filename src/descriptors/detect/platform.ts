// Tells whether a parsed object is a descriptor, and for which platform and product. What to look for is in each
// platform's `format` and `signs`.
import { unique } from '../../model/lists.ts';
import type { Platform } from '../../platforms/platform.ts';
import type { Format, Product, ProductSigns } from '../../platforms/signs.ts';
import { descendants, isEmpty, isTextual, keysAt, lookup, maps, type Node, textsAt } from '../../syntax/tree.ts';
import type { DetectedPlatform, ParsedDescriptor } from '../descriptor.ts';
import { FORMATS, platformsOf } from '../formats.ts';

/** The parts of a descriptor that can show its platform. */
export interface Clues {
  /** Its top-level keys and the types of its modules. */
  keys: string[];
  /** The strings in its modules. */
  texts: string[];
  scopes: string[];
  /** It says which scopes it wants, even if that is none. */
  listsScopes: boolean;
}

/** The descriptor that an object is, if it is one. `isNamed` says which formats the file's name or the user suggests. */
export function recognize(
  tree: Node,
  isNamed: (format: Format) => boolean,
  formats = FORMATS,
): ParsedDescriptor | undefined {
  // A format of one platform is the more particular, so it is asked first.
  for (const format of formats.toSorted((a, b) => platformsOf(a).length - platformsOf(b).length)) {
    const detected = detectPlatform(format, cluesIn(tree, format));
    const showsProduct = detected.platform !== undefined;
    if (format.matches(tree, { isNamed: isNamed(format), showsProduct })) return { ...detected, tree };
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

/** Scope names count for more than modules, except that the modules of a platform that grants all by default win. */
export function detectPlatform(format: Format, clues: Clues): DetectedPlatform {
  const platforms = platformsOf(format);
  if (platforms.length === 1) return { platform: platforms[0]?.id };
  const countScopes = ({ signs }: Platform): number => clues.scopes.filter((name) => signs.isScope(name)).length;
  const [byScopes] = platforms.filter((each) => countScopes(each) > 0).sort((a, b) => countScopes(b) - countScopes(a));
  const byModules = platforms.filter(({ signs }) => signs.products.some((product) => isInModules(product, clues)));
  const platform = byModules.find(({ signs }) => signs.grantsAllByDefault) ?? byScopes ?? byModules[0];
  if (!platform)
    return { likelyPlatform: clues.listsScopes ? platforms.find((each) => isHinted(each, clues))?.id : undefined };
  return {
    platform: platform.id,
    product: productOf(platform, clues),
    shownBy: byModules.includes(platform) ? 'modules' : 'scopes',
  };
}

/** Undefined when the clues fit none of the platform's products, or several. */
function productOf({ signs: { products } }: Platform, clues: Clues): Product | undefined {
  const isShown = (signs: ProductSigns): boolean =>
    isInModules(signs, clues) || clues.scopes.some((name) => signs.scope?.test(name));
  const fitting = unique(
    (products.length === 1 ? products : products.filter(isShown)).flatMap(({ product }) => product ?? []),
  );
  return fitting.length === 1 ? fitting[0] : undefined;
}

function isInModules({ key, text }: ProductSigns, { keys, texts }: Clues): boolean {
  return keys.some((name) => key.test(name)) || texts.some((value) => text?.test(value));
}

function isHinted({ signs: { hint } }: Platform, { keys, scopes }: Clues): boolean {
  return keys.some((key) => hint?.key.test(key)) || scopes.some((name) => hint?.scope.test(name));
}
