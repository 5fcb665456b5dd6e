// No reader follows everything that code can do. So the name of a scope that the reading of a descriptor does not
// account for makes its scopes unknown, and is never passed over.
import { unique } from '../../model/lists.ts';
import { enumerate, quote } from '../../model/text.ts';
import { platformOf } from '../../platforms/index.ts';
import {
  choice,
  type Dynamic,
  descendants,
  isEmpty,
  lookup,
  maps,
  type Node,
  options,
  type Text,
  textsAt,
} from '../../syntax/tree.ts';
import type { SourceCode } from '../code/source-code.ts';
import type { ParsedDescriptor } from '../descriptor.ts';
import { formatOf, isScope, platformsOf } from '../formats.ts';

/** `'webhook'` or `'admin'` by itself may mean anything. */
const PLAIN_WORD = /^[a-z]+$/;

/** `all` are the descriptors of the file and the views of them. */
export function withStrayScopes(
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
    const isStray = ({ value, span }: Text): boolean => isScope(value, platforms) && !accounted.has(span?.from ?? -1);
    // Unknown scopes could come from any name in the file. Known ones are in doubt only where other code gets at them.
    const unknown = textsAt(app.tree, ...path).find((scope) => scope.type === 'dynamic');
    const strays = (
      unknown
        ? code.strings().filter(({ isItem, value }) => isItem || !PLAIN_WORD.test(value))
        : code.stringsGivenWith(app.tree)
    ).filter(isStray);
    return strays.length > 0 ? { ...app, tree: withDoubt(app.tree, path, doubtAbout(strays, unknown)) } : app;
  });
}

function doubtAbout(strays: Text[], unknown: Dynamic | undefined): Dynamic {
  const names = unique(strays.map(({ value }) => value)).sort();
  return {
    type: 'dynamic',
    value: unknown?.value ?? '${…}',
    line: unknown?.line ?? strays[0]?.line ?? 1,
    identity: names.join(', '),
    reason: unknown?.reason ?? `may be given ${enumerate(names.map(quote))} by code that cannot be followed`,
    inputs: () => ({ words: [], outside: names }),
  };
}

export function withDoubt(tree: Node, [key, ...rest]: readonly string[], doubt: Dynamic): Node {
  const changed = maps(tree).map((map) => {
    const present = lookup(map, key ?? '').filter((value) => !isEmpty(value));
    const value =
      rest.length > 0 ? withDoubt(choice(present, map.line), rest, doubt) : choice([...present, doubt], map.line);
    const line = map.entries.find((entry) => entry.key === key)?.line ?? doubt.line;
    return { ...map, entries: [...map.entries.filter((entry) => entry.key !== key), { key, value, line }] };
  });
  const others = options(tree).filter(({ type }) => type !== 'map');
  // A section that is unknown as a whole has no key to put the doubt under.
  return choice([...changed, ...others, ...(others.some(({ type }) => type === 'dynamic') ? [doubt] : [])], tree.line);
}
