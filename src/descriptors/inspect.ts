// Finds the descriptors in one version of one file.
import { decode, encodingOf, isOfUnknownCodePage } from '../syntax/decode.ts';
import { MAX_BYTES, Unreadable } from '../syntax/limits.ts';
import { type Parsed, parseFile, type Syntax, syntaxOf } from '../syntax/read.ts';
import { entriesAt, keysAt, type Node, textsAt } from '../syntax/tree.ts';
import type { Descriptor, Placement, Selection } from './descriptor.ts';
import { detect, placeConnect } from './detect.ts';
import { type Expectation, expectedObject, noTrace } from './expected.ts';
import type { File } from './load.ts';
import { isConventional, isSuggestive, isTestFile } from './names.ts';
import { lookAlike, mayHoldDescriptor, resemblance } from './sniff.ts';

type Found = Pick<Descriptor, 'tree' | 'isVanished'> & Placement;

interface Context extends Expectation {
  /** The file must be a descriptor. */
  isExpected: boolean;
  /** It must be one, or the user named it. */
  isWanted: boolean;
}

/** `earlier` is the descriptor that the file was before: then it stays one, whatever it looks like now. */
export async function inspect(file: File, selection: Selection, earlier?: Descriptor): Promise<Descriptor[]> {
  const { path, blob, bytes, linkTarget } = file;
  const forced = selection.placementOf(path);
  const isExpected = forced !== undefined || earlier !== undefined;
  const source = decode(bytes.subarray(0, MAX_BYTES), encodingOf(bytes));
  const isWanted = isExpected || (selection.isExplicit === true && !lookAlike(source));
  return (await search(file, source, { earlier, forced, isExpected, isWanted })).map((found) => {
    const placed = { ...found, ...(forced ?? (found.platform ? undefined : selection.fallback)) };
    return { path, blob, source, linkTarget, isGarbled: isOfUnknownCodePage(bytes), ...placed, ...identify(placed) };
  });
}

async function search(file: File, source: string, context: Context): Promise<Found[]> {
  const { path, linkTarget, failure } = file;
  const unreadable = (tree: Unreadable, isMeant = context.isWanted): Found[] => {
    const placement = resemblance(path, piecesOf(file.bytes));
    return placement || isMeant ? [{ ...placement, tree }] : [];
  };
  if (failure) return unreadable(failure, context.isWanted || /(^|\/)manifest\.ya?ml$/i.test(path));

  // A link is read in its target's syntax, unless the target's name has none.
  const name = linkTarget && syntaxOf(linkTarget, '') ? linkTarget : path;
  const mayBeJson = context.isWanted || isConventional(path) || source.trim() === '';
  const syntax = syntaxOf(name, source) ?? (mayBeJson ? 'json' : undefined);
  if (!syntax) return [];
  if (file.size > MAX_BYTES)
    return unreadable(new Unreadable(`It is larger than the limit of ${MAX_BYTES / 2 ** 20} MiB. Make it smaller.`));
  if (!context.isWanted && !mayHoldDescriptor(path, source, syntax)) return [];
  try {
    return recognize(await parseFile(name, source, syntax), path, syntax, context);
  } catch (error) {
    if (error instanceof Unreadable) return unreadable(error);
    throw error;
  }
}

function recognize(parsed: Parsed, path: string, syntax: Syntax, context: Context): Found[] {
  const { isExpected, isWanted, forced, earlier } = context;
  if ('objects' in parsed && parsed.asserts && isTestFile(path) && !isExpected) return [];
  const isNamed = isWanted || isSuggestive(path);
  const detected = ('objects' in parsed ? parsed.objects : [parsed.document]).flatMap((tree) => {
    const placement = detect(tree, isNamed && (syntax !== 'code' || mayBeWhole(tree)));
    return placement ? { ...placement, tree } : [];
  });
  if (forced && detected.some(({ platform }) => (platform === 'forge') !== (forced.platform === 'forge'))) {
    const kind = forced.platform === 'forge' ? 'a Connect descriptor' : 'a Forge manifest';
    throw new Unreadable(
      `It is ${kind}, but is named as \`${forced.platform}\`. Correct \`--platform\` or the policy.`,
    );
  }
  if (detected.length > 0) return detected;
  if ('error' in parsed && parsed.error) throw parsed.error;
  if (!isExpected) return [];
  const tree = expectedObject(parsed, context);
  if (!tree) return [{ tree: noTrace(context), isVanished: earlier && true }];
  return [{ ...((forced ?? earlier)?.platform === 'forge' ? { platform: 'forge' } : placeConnect(tree)), tree }];
}

/** In source code, an object with little more than `scopes` is far more often an OAuth client's options. */
function mayBeWhole(object: Node): boolean {
  return keysAt(object).includes('key') || entriesAt(object).some(({ key }) => key === undefined);
}

function identify({ tree, platform }: Found): Pick<Descriptor, 'key' | 'name'> {
  if (tree instanceof Unreadable) return {};
  const at = (...path: string[]): Descriptor['key'] => textsAt(tree, ...path)[0];
  return platform === 'forge'
    ? { key: at('app', 'id'), name: at('app', 'name') }
    : { key: at('key'), name: at('name') };
}

/** A file's text in overlapping pieces. */
function* piecesOf(bytes: Buffer): Generator<string> {
  const encoding = encodingOf(bytes);
  for (let from = 0; from < bytes.length; from += MAX_BYTES)
    yield decode(bytes.subarray(from, from + MAX_BYTES + 4096), encoding);
}
