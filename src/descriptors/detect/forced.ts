// Reads a file as a descriptor even though detection would pass it over: because it was one at the base, or because the
// policy or the command line says so.
import { Unreadable } from '../../syntax/limits.ts';
import { choice, descendants, keysAt, maps, type Node, options, textsAt, under } from '../../syntax/tree.ts';
import type { SourceCode } from '../code/source-code.ts';
import type { Descriptor, DetectedDescriptor, DetectedPlatform, ParsedDescriptor } from '../descriptor.ts';
import { formatOf } from '../formats.ts';
import { cluesIn, detectPlatform } from './platform.ts';

/** Why a file is expected to be a descriptor. With neither field, the user has only named it on the command line. */
export interface Expectation {
  /** What the file was at the base. It stays that, whatever it looks like now. */
  earlier?: Descriptor;
  /** What the policy or `--platform` says that it is. Then a bare list of scopes is enough. */
  declaredPlatform?: DetectedPlatform;
}

export function mustBeDescriptor(expected: Expectation | undefined): expected is Expectation {
  return expected?.earlier !== undefined || expected?.declaredPlatform !== undefined;
}

/** Throws `Unreadable` when a data file cannot be a descriptor. */
export function forceFromDocument(document: Node, expected: Expectation): ParsedDescriptor {
  const { declaredPlatform } = expected;
  if (declaredPlatform && options(document).every((value) => value.type === 'list'))
    return asDescriptor(under(['scopes'], document), expected);
  const nested = declaredPlatform && formatOf(declaredPlatform)?.paths.scopes ? nestedScopeHolders(document) : [];
  if (nested.length > 0) return asDescriptor(choice(nested, document.line), expected);
  if (maps(document).length === options(document).length) return asDescriptor(document, expected);
  throw new Unreadable("The file's top level is not an object. Restore the descriptor, or delete the file.");
}

/** In a settings file that is no descriptor at its top, the objects further down that have `scopes`. */
function nestedScopeHolders(document: Node): Node[] {
  if (keysAt(document).some((key) => /^(scopes|key|permissions)$/.test(key))) return [];
  return descendants(document).filter((value) => keysAt(value).includes('scopes'));
}

/** The object with the earlier descriptor's key, or for a declared platform any list of scopes. Undefined without either. */
export function forceFromCode(code: SourceCode, expected: Expectation): ParsedDescriptor | undefined {
  const key = expected.earlier?.key?.value;
  const objects = code.objects();
  const sameKey = objects.find((object) => textsAt(object, 'key').some(({ value }) => value === key));
  if (sameKey || !expected.declaredPlatform) return sameKey && asDescriptor(sameKey, expected);
  const list = code.scopeList();
  const object = list ? under(['scopes'], list) : objects.find((candidate) => keysAt(candidate).includes('scopes'));
  return object && asDescriptor(object, expected);
}

/** Stands in for an expected descriptor that cannot be found, so that the file is reported as unreadable. */
export function vanishedDescriptor({ earlier }: Expectation): DetectedDescriptor {
  const message =
    earlier && !(earlier.tree instanceof Unreadable)
      ? 'The file held a descriptor, and none can be found in it now. Unless the app is gone, write its descriptor as one object.'
      : 'The file holds no descriptor and no list named `scopes`. Give the list that name.';
  return { tree: new Unreadable(message), isVanished: earlier && true };
}

function asDescriptor(object: Node, { earlier, declaredPlatform }: Expectation): ParsedDescriptor {
  const format = formatOf(declaredPlatform ?? earlier ?? {});
  if (!format) return { tree: object };
  // A bare `scopes` is moved to where the format keeps it, which for Forge is under `permissions`.
  const section = format.paths.scopes?.slice(0, -1) ?? [];
  const keys = keysAt(object);
  const isBare = declaredPlatform && keys.includes('scopes') && !keys.includes(section[0] ?? '');
  const tree = isBare ? under(section, object) : object;
  return { ...detectPlatform(format, cluesIn(tree, format)), tree };
}
