import type { SyntaxNode } from '@lezer/common';
import type { Program, Variable } from './program.ts';

const LAYOUT = /^[,;()]$/;

/**
 * The tokens of an expression, and of everything in the file that it depends on.
 * It changes when any of those does, and not with layout, comments or the style of quotes.
 */
export function fingerprint(start: SyntaxNode, program: Program): string {
  const tokens: string[] = [];
  const pending = [start];
  const seen = new Set<Variable>();
  const follow = (name: string, node: SyntaxNode): void => {
    const variable = program.resolve(name, node);
    if (!variable || seen.has(variable)) return;
    seen.add(variable);
    for (const { value, statement, path } of variable.writes) {
      pending.push(...((value.kind === 'unknown' && value.from) || [path.length > 0 ? statement : value.node]));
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
        follow(name, node);
        for (const owner of [node, ...program.classBodies]) follow(`this.${name.replace('$', '')}`, owner);
      }
      return true;
    });
  }
  return tokens.join(' ');
}
