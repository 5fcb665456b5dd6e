// Finds the descriptors in one version of one file.
import { quote } from '../model/text.ts';
import type { SourceCode } from '../syntax/code/read.ts';
import { decode, encodingOf } from '../syntax/decode.ts';
import { MAX_BYTES, Unreadable } from '../syntax/limits.ts';
import { type Parsed, parseFile, type Syntax, syntaxOf } from '../syntax/read.ts';
import { entriesAt, keysAt, maps, type Node, options, textsAt } from '../syntax/tree.ts';
import type { Descriptor, Placement, Selection } from './descriptor.ts';
import { detect, placeConnect } from './detect.ts';
import type { File } from './load.ts';
import { isConventional, isSuggestive, isTestFile } from './names.ts';
import { lookAlike, mayHoldDescriptor, resemblance } from './sniff.ts';

/** `earlier` is the descriptor that the file was before: then it stays one, whatever it looks like now. */
export async function inspect(file: File, selection: Selection, earlier?: Descriptor): Promise<Descriptor[]> {
  const { path, blob, linkTarget } = file;
  const forced = selection.placementOf(path);
  const isExpected = forced !== undefined || earlier !== undefined;
  const source = file.size > MAX_BYTES ? '' : decode(file.bytes);
  const describe = (tree: Node | Unreadable, found: Placement): Descriptor => {
    const placement = forced ? { ...found, ...forced } : found.platform ? found : { ...found, ...selection.fallback };
    return { path, blob, source, linkTarget, tree, ...placement, ...identify(tree, placement) };
  };
  const unreadable = (failure: Unreadable, pieces: Iterable<string>): Descriptor[] => {
    const isMeant =
      isExpected ||
      (selection.isExplicit && !lookAlike(source)) ||
      (file.failure && /(^|\/)manifest\.ya?ml$/i.test(path));
    const found = resemblance(path, pieces) ?? (isMeant ? {} : undefined);
    return found ? [describe(failure, found)] : [];
  };

  if (file.failure) return unreadable(file.failure, []);
  // A link is read in its target's syntax, unless the target's name has none.
  const start = file.size > MAX_BYTES ? decode(file.bytes.subarray(0, MAX_BYTES), encodingOf(file.bytes)) : source;
  const name = linkTarget && syntaxOf(linkTarget, '') ? linkTarget : path;
  const syntax =
    syntaxOf(name, start) ??
    (isExpected || selection.isExplicit || isConventional(path) || start.trim() === '' ? 'json' : undefined);
  if (!syntax) return [];
  if (file.size > MAX_BYTES) {
    return unreadable(
      new Unreadable(`It is larger than the limit of ${MAX_BYTES / 2 ** 20} MiB. Make it smaller.`),
      piecesOf(file.bytes),
    );
  }
  if (!isExpected && !selection.isExplicit && !mayHoldDescriptor(path, source, syntax)) return [];

  try {
    const parsed = await parseFile(name, source, syntax);
    const isNamed = isExpected || selection.isExplicit === true || isSuggestive(path);
    const detected = candidates(parsed, path, isExpected).flatMap((object) => {
      // In source code, an object with little more than `scopes` is far more often an OAuth client's options.
      const isPartial =
        syntax === 'code' && !keysAt(object).includes('key') && entriesAt(object).every(({ key }) => key !== undefined);
      const placement = detect(object, isNamed && !isPartial);
      return placement ? describe(object, placement) : [];
    });
    if (detected.length > 0) return detected;
    if (!isExpected) return 'error' in parsed && parsed.error ? unreadable(parsed.error, [source]) : [];
    const platform = (forced ?? earlier)?.platform;
    const object =
      'document' in parsed
        ? asDescriptor(parsed.document, platform, forced !== undefined)
        : remains(parsed, earlier, platform, forced !== undefined);
    if (object) return [describe(object, platform === 'forge' ? { platform } : placeConnect(object))];
    return [
      {
        ...describe(nothingFound(path, syntax, earlier), {}),
        isVanished: syntax === 'code' && earlier ? true : undefined,
      },
    ];
  } catch (error) {
    if (error instanceof Unreadable) return unreadable(error, [source]);
    throw error;
  }
}

function candidates(parsed: Parsed, path: string, isExpected: boolean): Node[] {
  if ('document' in parsed) return [parsed.document];
  return parsed.asserts && isTestFile(path) && !isExpected ? [] : parsed.objects;
}

/** A document that must be a descriptor. A file that the policy names may be no more than a list of scopes. */
function asDescriptor(document: Node, platform: Placement['platform'], mayBeList: boolean): Node | undefined {
  if (options(document).every((value) => value.type === 'list'))
    return mayBeList ? holding(document, platform) : undefined;
  if (maps(document).length < options(document).length) return undefined;
  const isBare =
    platform === 'forge' && keysAt(document).includes('scopes') && !keysAt(document).includes('permissions');
  return isBare ? under('permissions', document) : document;
}

/** What is left of a descriptor in a source file: the object with its key, or else a list of scopes. */
function remains(
  code: SourceCode,
  earlier: Descriptor | undefined,
  platform: Placement['platform'],
  mayBeList: boolean,
): Node | undefined {
  if (code.error) throw code.error;
  const sameKey = code.objects.find((object) =>
    textsAt(object, 'key').some(({ value }) => value === earlier?.key?.value),
  );
  if (sameKey || !mayBeList) return sameKey;
  const list = code.scopeList();
  const object = code.objects.find((candidate) => keysAt(candidate).includes('scopes'));
  return list ? holding(list, platform) : object && asDescriptor(object, platform, false);
}

function holding(scopes: Node, platform: Placement['platform']): Node {
  return platform === 'forge' ? under('permissions', under('scopes', scopes)) : under('scopes', scopes);
}

function under(key: string, value: Node): Node {
  return { type: 'map', entries: [{ key, value, line: value.line }], line: value.line };
}

function nothingFound(path: string, syntax: Syntax, earlier: Descriptor | undefined): Unreadable {
  if (syntax !== 'code')
    return new Unreadable('Its top level is not an object. Restore the descriptor, or delete the file.');
  return new Unreadable(
    earlier
      ? 'It held a descriptor, and none can be found in it now. Unless the app is gone, write its descriptor as one object.'
      : `No descriptor and no list named \`scopes\` can be found in ${quote(path)}. Give the list that name.`,
  );
}

function identify(tree: Node | Unreadable, { platform }: Placement): Pick<Descriptor, 'key' | 'name'> {
  if (tree instanceof Unreadable) return {};
  const [key, name] =
    platform === 'forge'
      ? [
          ['app', 'id'],
          ['app', 'name'],
        ]
      : [['key'], ['name']];
  return { key: textsAt(tree, ...key)[0], name: textsAt(tree, ...name)[0] };
}

/** Overlapping pieces of a large file's text. */
function* piecesOf(bytes: Buffer): Generator<string> {
  const encoding = encodingOf(bytes);
  for (let from = 0; from < bytes.length; from += MAX_BYTES)
    yield decode(bytes.subarray(from, from + MAX_BYTES + 4096), encoding);
}
