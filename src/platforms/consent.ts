// The reasons for consent that Connect and Forge share.
import type { ConsentEffect } from '../model/report.ts';
import { quote } from '../model/text.ts';
import { type Node, textsAt } from '../syntax/tree.ts';
import { hasPlaceholder } from './origin.ts';
import type { Upgrade } from './platform.ts';

/** One reason why the sites that have an app do not get its new version automatically. */
export interface ConsentReason {
  text: string;
  effect: ConsentEffect;
}

/** A changed key or id makes another app. Filling in a placeholder does not, since no site can have installed that. */
export function changedIdentity(
  { before, after }: Upgrade,
  path: string,
  isPlaceholder: (value: string) => boolean = hasPlaceholder,
): ConsentReason[] {
  const valuesIn = (tree: Node): string[] => textsAt(tree, ...path.split('.')).map(({ value }) => value);
  const [was, is] = [valuesIn(before.tree), valuesIn(after.tree)];
  const isKnown = was.length > 0 && is.length > 0 && ![...was, ...is].some((value) => isPlaceholder(value));
  if (!isKnown || is.some((value) => was.includes(value))) return [];
  return [
    { text: `A new ${quote(path)} makes it another app, which every site must install anew.`, effect: 'reinstall' },
  ];
}
