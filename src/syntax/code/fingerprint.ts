import type { SyntaxNode } from '@lezer/common';
import { literalOf } from './expression.ts';
import type { Program, Write } from './program.ts';

const LAYOUT = /^[,;()]$/;

/**
 * The tokens of an expression, and of everything in the file that it depends on.
 * It changes when any of those does, and not with layout, comments or the style of quotes.
 */
export function fingerprint(start: SyntaxNode, program: Program): string {
  const tokens: string[] = [];
  const pending = [start];
  const seen = new Set<SyntaxNode>();
  const follow = (name: string, scope: SyntaxNode, key?: string): void => {
    for (const write of program.resolve(name, scope)?.writes ?? []) {
      const parts = partsOf(write, key).filter((part) => !seen.has(part));
      for (const part of parts) seen.add(part);
      pending.push(...parts);
    }
  };
  for (const root of pending) {
    root.cursor().iterate(({ node }) => {
      if (node.name.endsWith('Comment')) return false;
      const isString = /String|TextBlock/.test(node.name);
      if (node.firstChild && !isString) return true;
      const text = program.text(node);
      if (isString) tokens.push(text.replace(/["'`]/g, '"').replaceAll('\r', ''));
      else if (!LAYOUT.test(text)) tokens.push(text);
      const names = node.name === 'HeredocString' ? (text.match(/\$?\w+/g) ?? []) : [text];
      for (const name of isString && node.name !== 'HeredocString' ? [] : names) {
        follow(name, node, keyAfter(node, program));
        for (const owner of [node, ...program.classBodies]) follow(`this.${name.replace('$', '')}`, owner);
      }
      return true;
    });
  }
  return tokens.join(' ');
}

/** The `scopes` of `config.scopes`. */
function keyAfter(name: SyntaxNode, program: Program): string | undefined {
  const outer =
    name.parent && /Member|Subscript|FieldAccess/.test(name.parent.name) ? program.lower(name.parent) : undefined;
  return outer?.kind === 'member' && outer.key && outer.object.node.from === name.from
    ? literalOf(outer.key)
    : undefined;
}

/** What a write contributes to a variable, or to one key of it. */
function partsOf({ value, statement, path }: Write, key: string | undefined): SyntaxNode[] {
  if (path.length > 0) return key === undefined || (path[0] ?? key) === key ? [statement] : [];
  if (value.kind === 'unknown' && value.from) return value.from;
  const keys = value.kind === 'map' ? value.properties.map((property) => property.key && literalOf(property.key)) : [];
  const isPlain = value.kind === 'map' && !keys.includes(undefined) && keys.includes(key);
  return isPlain
    ? value.properties.filter((_, index) => keys[index] === key).map((property) => property.value.node)
    : [value.node];
}
