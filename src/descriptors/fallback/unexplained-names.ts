// Finds the scope names in a descriptor's file that its evaluation does not account for. No evaluator follows everything
// that code can do, so such a name makes the scopes unknown and is never passed over.
import { unique } from '../../model/lists.ts';
import { enumerate, quote } from '../../model/text.ts';
import { platformOf } from '../../platforms/index.ts';
import {
  casesOf,
  choice,
  type Dynamic,
  descendants,
  fromCases,
  isEmpty,
  mapCases,
  type Node,
  nodeAt,
  type Text,
  textsAt,
} from '../../syntax/tree.ts';
import type { SourceCode } from '../code/source-code.ts';
import type { ParsedDescriptor } from '../descriptor.ts';
import { formatOf, isScope, platformsOf } from '../formats.ts';

/** `'webhook'` or `'admin'` by itself may mean anything. */
const PLAIN_WORD = /^[a-z]+$/;

/** `all` are the descriptors of the file and the views of them. */
export function withUnexplainedNames(
  apps: ParsedDescriptor[],
  all: ParsedDescriptor[],
  code: SourceCode,
): ParsedDescriptor[] {
  const texts = all.flatMap(({ tree }) => descendants(tree));
  const accounted = new Set(texts.flatMap((value) => (value.type === 'text' ? (value.span?.from ?? []) : [])));
  return apps.map((app) => {
    const format = formatOf(app);
    const path = format?.paths.scopes;
    if (!format || !path) return app;
    const platforms = app.platform ? [platformOf(app.platform)] : platformsOf(format);
    const isUnexplained = ({ value, span }: Text): boolean =>
      isScope(value, platforms) && !accounted.has(span?.from ?? -1);
    // Unknown scopes could come from any name in the file. Known ones are in doubt only where other code gets at them.
    const unknown = textsAt(app.tree, ...path).find((scope) => scope.type === 'dynamic');
    const inReach = unknown
      ? code.strings().filter(({ isItem, value }) => isItem || !PLAIN_WORD.test(value))
      : code.stringsGivenWith(app.tree);
    const unexplained = [...inReach, ...code.unparsedStrings()].filter(isUnexplained);
    return unexplained.length > 0 ? { ...app, tree: withDoubt(app.tree, path, doubtAbout(unexplained, unknown)) } : app;
  });
}

function doubtAbout(unexplained: Text[], unknown: Dynamic | undefined): Dynamic {
  const names = unique(unexplained.map(({ value }) => value)).sort();
  return {
    type: 'dynamic',
    value: unknown?.value ?? '${…}',
    line: unknown?.line ?? unexplained[0]?.line ?? 1,
    identity: names.join(', '),
    reason: unknown?.reason ?? `may be given ${enumerate(names.map(quote))} by code that cannot be followed`,
    inputs: () => ({ words: [], outside: names }),
  };
}

/** The tree with an unknown value beside whatever stands at a path. */
export function withDoubt(tree: Node, [key, ...rest]: readonly string[], doubt: Dynamic): Node {
  return mapCases(tree, (value) => {
    // A section that is unknown as a whole has no key to put the doubt under.
    if (value.type !== 'map') return value.type === 'dynamic' ? choice([value, doubt], value.line) : value;
    const present = fromCases(
      casesOf(nodeAt(value, key ?? '')).filter((each) => !isEmpty(each.value)),
      value.line,
    );
    const beside = present.type === 'absent' ? doubt : choice([present, doubt], value.line);
    const line = value.entries.find((entry) => entry.key === key)?.line ?? doubt.line;
    const entry = { key, value: rest.length > 0 ? withDoubt(present, rest, doubt) : beside, line };
    return { ...value, entries: [...value.entries.filter((other) => other.key !== key), entry] };
  });
}
