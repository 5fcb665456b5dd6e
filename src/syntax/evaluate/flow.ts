// The only reasoning about the order of statements: when one certainly replaces what a variable held.
import type { SyntaxNode } from '@lezer/common';
import type { Variable, Write } from './variable.ts';

/** Nodes that stand between a statement and its block without making it conditional. */
const STRAIGHT = /^(ExpressionStatement|StatementGroup|\w*(Declaration|Declarator)|\w*Cast)$/;
/** The `name = ` that ends the text before a stored value. It is no read of the name. */
const TARGET = /[\w$]{1,100}\s{0,20}=\s{0,20}$/;

/** The writes that stand in the same block as the first one, with no mention of the variable in between. */
export function certainWrites({ name, writes }: Variable, source: string): Set<Write> {
  if (writes.length === 1 && !writes[0]?.indirect) return new Set(writes);
  const word = new RegExp(`(?<![\\w$])\\$?${name.replace(/^this\.|\$/g, '').replace(/\W/g, '\\$&')}(?![\\w$])`);
  const certain = new Set<Write>();
  const block = writes[0] && blockOf(writes[0].statement);
  for (const [index, write] of writes.entries()) {
    const between = source.slice(writes[index - 1]?.statement.to ?? write.statement.from, write.statement.from);
    if (write.indirect || word.test(between.slice(0, -150) + between.slice(-150).replace(TARGET, ''))) break;
    if (blockOf(write.statement) === block) certain.add(write);
  }
  return certain;
}

/** Identifies the block whose every run reaches a statement. */
function blockOf(statement: SyntaxNode): number {
  let node = statement;
  while (node.parent && (STRAIGHT.test(node.parent.name) || isCast(node.parent))) node = node.parent;
  const { parent } = node;
  return parent && /^(Block|Body|Script|Template|Program)$/.test(parent.name) ? parent.from : -statement.to;
}

function isCast(node: SyntaxNode): boolean {
  return node.name === 'BinaryExpression' && /^(as|satisfies)$/.test(node.firstChild?.nextSibling?.name ?? '');
}
