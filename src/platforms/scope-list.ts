// Reads a list of scopes, which every platform has.
import type { Span } from '../model/problem.ts';
import { nearest, quote } from '../model/text.ts';
import { Unreadable } from '../syntax/limits.ts';
import { type Dynamic, isEmpty, isTextual, options, type Text, type Value } from '../syntax/tree.ts';
import type { Catalogue, ScopeInfo } from './catalogue.ts';
import type { Power, Reader } from './platform.ts';

/** A name that is more edits than this from every known name is not taken for a typo. */
const MAX_EDITS = 3;

export interface ScopeList {
  catalogue: Catalogue;
  scopes: DeclaredScope[];
  /** The items, or the whole list, whose value is not known. */
  unknownItems: Dynamic[];
  /** Which scopes it holds depends on a condition. */
  isConditional: boolean;
  /** It belongs to the OAuth consumer of a Bitbucket app, and not to the app. */
  isForConsumer?: true;
}

export interface DeclaredScope {
  /** As the catalogue spells it. */
  name: string;
  written: string;
  line: number;
  span?: Span;
  /** Absent when the platform can have no such scope. */
  info?: ScopeInfo;
}

interface Vocabulary {
  describe: Reader['describe'];
  catalogue: Catalogue;
  /** The name as the catalogue spells it, or nothing for a name that grants nothing. */
  spell?: (written: string) => string | undefined;
}

/** `values` are all the values that the `scopes` key may have. */
export function readScopeList(values: Value[], { describe, catalogue, spell = (name) => name }: Vocabulary): Power {
  const items = values.flatMap(itemsOf);
  const scopes = items
    .filter((item) => item.type === 'text')
    .flatMap(({ value: written, line, span }) => {
      const name = spell(written);
      return name === undefined ? [] : { name, written, line, span, info: describe(name) };
    });
  const unknownItems = items.filter((item) => item.type === 'dynamic');
  const [list] = values;
  const isConditional =
    values.length > 1 || (list?.type === 'list' && list.items.some(({ type }) => type === 'choice'));
  return {
    grants: catalogue.effective(scopes, describe),
    scopeLists: [{ catalogue, scopes, unknownItems, isConditional }],
  };
}

export function hasUnknownScopes(lists: ScopeList[]): boolean {
  return lists.some(({ unknownItems }) => unknownItems.length > 0);
}

function itemsOf(value: Value): (Text | Dynamic)[] {
  if (value.type === 'dynamic') return [value];
  if (isEmpty(value)) return [];
  if (value.type !== 'list') {
    const found =
      value.type === 'scalar' ? quote(String(value.value)) : value.type === 'map' ? 'an object' : 'a bare string';
    throw new Unreadable(`\`scopes\` is ${found}, not a list. Write it as a list of scope names.`, value.line);
  }
  return value.items.flatMap((item) =>
    options(item).flatMap((option) => {
      if (isTextual(option)) return option;
      // `admin ? 'x' : null` is an optional item.
      if (option.type === 'absent' || (item.type === 'choice' && option.type === 'scalar')) return [];
      throw new Unreadable('`scopes` holds an item that is not a string. Write each scope as a string.', option.line);
    }),
  );
}

/**
 * The known name that a misspelled scope most likely stands for. A name with the same words beats the nearest
 * spelling, so `pullrequest:read` gives `pullrequest` and not `pullrequest:write`.
 */
export function likelyMeant(written: string, names: readonly string[], maxEdits = MAX_EDITS): string | undefined {
  const words = (name: string): string[] =>
    name
      .toLowerCase()
      .split(/[^a-z]+/)
      .filter(Boolean)
      .sort();
  const typed = words(written);
  const spellings = [typed.join(), typed.filter((word) => word !== 'read').join()];
  const [same] = spellings.flatMap((spelling) => names.filter((name) => words(name).join() === spelling));
  return same ?? nearest(written, names, Math.min(maxEdits, Math.round(written.length / 3)));
}
