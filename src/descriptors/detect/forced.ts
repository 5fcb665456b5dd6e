// A file that must be a descriptor, because someone says so, is made into one though it does not look it.

import { Unreadable } from '../../syntax/limits.ts';
import { choice, descendants, keysAt, maps, type Node, options, textsAt, under } from '../../syntax/tree.ts';
import type { SourceCode } from '../code/source-code.ts';
import type { Descriptor, DetectedDescriptor, DetectedPlatform, ParsedDescriptor } from '../descriptor.ts';
import { formatOf } from '../formats.ts';
import { cluesIn, detectPlatform } from './platform.ts';

/** Why a file is read as a descriptor, beyond that it changed. A user who only names a file leaves both fields out. */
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
    return claimed(under(['scopes'], document), expected);
  const nested =
    declaredPlatform && !keysAt(document).some((key) => /^(scopes|key|permissions)$/.test(key))
      ? descendants(document).filter((value) => keysAt(value).includes('scopes'))
      : [];
  const isBare = nested.length > 0 && formatOf(declaredPlatform ?? {})?.paths.scopes !== undefined;
  if (isBare) return claimed(choice(nested, document.line), expected);
  if (maps(document).length === options(document).length) return claimed(document, expected);
  throw new Unreadable('Its top level is not an object. Restore the descriptor, or delete the file.');
}

/** Nothing when a source file holds no trace of the descriptor. */
export function forceFromCode(code: SourceCode, expected: Expectation): ParsedDescriptor | undefined {
  const key = expected.earlier?.key?.value;
  const objects = code.objects();
  const sameKey = objects.find((object) => textsAt(object, 'key').some(({ value }) => value === key));
  if (sameKey || !expected.declaredPlatform) return sameKey && claimed(sameKey, expected);
  const list = code.scopeList();
  const object = list ? under(['scopes'], list) : objects.find((candidate) => keysAt(candidate).includes('scopes'));
  return object && claimed(object, expected);
}

export function vanished({ earlier }: Expectation): DetectedDescriptor {
  const message =
    earlier && !(earlier.tree instanceof Unreadable)
      ? 'It held a descriptor, and none can be found in it now. Unless the app is gone, write its descriptor as one object.'
      : 'It holds no descriptor and no list named `scopes`. Give the list that name.';
  return { tree: new Unreadable(message), isVanished: earlier && true };
}

function claimed(object: Node, { earlier, declaredPlatform }: Expectation): ParsedDescriptor {
  const format = formatOf(declaredPlatform ?? earlier ?? {});
  if (!format) return { tree: object };
  // A format may keep its scopes further down.
  const above = format.paths.scopes?.slice(0, -1) ?? [];
  const keys = keysAt(object);
  const tree =
    declaredPlatform && keys.includes('scopes') && !keys.includes(above[0] ?? '') ? under(above, object) : object;
  return { ...detectPlatform(format, cluesIn(tree, format)), tree };
}
