import { uniqueBy } from '../../model/lists.ts';
import { descendants, entriesAt, itemsAt, type Node, transform, type Value } from '../../syntax/tree.ts';
import { matchPath } from '../path-query.ts';

/** Every scope that a step's token is given. Steps stand in pipelines, stages, parallel groups and definitions alike. */
export function tokenScopes(file: Node): Value[] {
  return descendants(transform(file, applyMerges))
    .filter((value) => value.type === 'map')
    .flatMap((step) => matchPath(step, 'auth.system.scopes'))
    .map(({ value }) => value);
}

/** Applies YAML's `<<` merge key, as Pipelines does. A map's own keys win, and then those of the first source. */
function applyMerges(value: Value): Value {
  if (value.type !== 'map') return value;
  const own = value.entries.filter(({ key }) => key !== '<<');
  const sources = value.entries.filter(({ key }) => key === '<<').flatMap((entry) => itemsAt(entry.value));
  if (sources.length === 0) return value;
  return {
    ...value,
    entries: uniqueBy([...own, ...sources.flatMap((source) => entriesAt(source))], ({ key = '' }) => key),
  };
}
