// The functions of a file that are stored under a name, in a variable or as a method of an object.
import type { SyntaxNode } from '@lezer/common';
import { groupBy } from '../../model/lists.ts';
import { type Expression, literalOf } from './expression.ts';
import type { Variable } from './variable.ts';

interface Named {
  name: string;
  value: Expression;
}

export class NamedFunctions {
  private readonly byName: Map<string, Named[]>;
  private readonly byNode: Map<number, Named[]>;
  private readonly idOf: (node: SyntaxNode) => number;

  constructor(variables: readonly Variable[], idOf: (node: SyntaxNode) => number) {
    const stored = variables.flatMap(({ name, writes }) =>
      writes
        .filter(({ isArgument }) => !isArgument)
        .map(({ path, value }) => ({ value, name: path.at(-1) ?? name.replace(/^(this|export)\./, '') })),
    );
    const properties = stored.flatMap(({ value }) => (value.kind === 'map' ? value.properties : []));
    const methods = properties.map(({ key, value }) => ({ value, name: (key && literalOf(key)) ?? '' }));
    const all = [...stored, ...methods].filter(({ value }) => value.kind === 'function');
    this.byName = groupBy(all, ({ name }) => name);
    this.byNode = groupBy(all, ({ value }) => idOf(value.node));
    this.idOf = idOf;
  }

  named(name: string): SyntaxNode[] {
    return this.byName.get(name)?.map(({ value }) => value.node) ?? [];
  }

  namesOf(fn: SyntaxNode): string[] {
    return this.byNode.get(this.idOf(fn))?.map(({ name }) => name) ?? [];
  }
}
