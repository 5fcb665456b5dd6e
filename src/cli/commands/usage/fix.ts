// `usage --fix`: writes each app's smallest list and its missing hosts into its descriptor.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { structuredPatch } from 'diff/lib/patch/create.js';
import type { Colors } from 'picocolors/types.js';
import { messageOf } from '../../../model/errors.ts';
import { editsAdding } from '../../../model/hosts.ts';
import { enumerate, printable, quote } from '../../../model/text.ts';
import { nameScopes } from '../../../model/usage.ts';
import { decode } from '../../../syntax/decode.ts';
import { encodeLike } from '../../../syntax/edit/encode.ts';
import { editDescriptor } from '../../../usage/fix/edit-descriptor.ts';
import { scopeFix } from '../../../usage/fix/scope-fix.ts';
import type { ListedApp } from './listed-app.ts';

export interface FixOptions {
  /** The folder that the apps' paths start from. */
  root: string;
  isUnsafe: boolean;
  colors: Colors;
}

export interface FixOutcome {
  /** The lines of a unified diff. Empty when nothing was written. */
  diff: string[];
  /** What was left undone on purpose. */
  remark?: string;
  /** Why the descriptor could not be edited. */
  failure?: string;
}

export async function fixApp({ app, usage, egress, obstacles }: ListedApp, options: FixOptions): Promise<FixOutcome> {
  const failed = (cause: string): FixOutcome => ({ diff: [], failure: `${quote(app.path)} was not changed. ${cause}` });
  if (!usage || obstacles.length > 0) return failed(obstacles.join(' '));
  const { edit, withheld } = scopeFix(usage, options.isUnsafe);
  const remark =
    withheld.length > 0
      ? `${quote(app.path)} keeps ${nameScopes(withheld)}, though no use was found: code in another repository can use a Connect app's credentials. If none does, add \`--unsafe\`.`
      : undefined;
  const hostEdits = editsAdding(egress.missingHosts);
  if (edit.add.length + edit.remove.length + hostEdits.length === 0) return { diff: [], remark };

  const [{ text: before }] = usage.descriptor.parts;
  const result = await editDescriptor(usage.descriptor, [edit, ...hostEdits]);
  const obstacle = 'obstacle' in result ? result.obstacle : write(join(options.root, app.path), before, result.text);
  if ('text' in result && !obstacle) return { diff: diffLines(app.path, before, result.text, options.colors), remark };
  const steps = [
    ...(edit.add.length > 0 ? [`add ${nameScopes(edit.add)}`] : []),
    ...(edit.remove.length > 0 ? [`remove ${nameScopes(edit.remove)}`] : []),
    ...hostEdits.map(({ add, path }) => `add ${enumerate(add.map(quote))} to ${quote(path.join('.'))}`),
  ];
  return failed(`${obstacle} By hand, ${steps.join(', and ')}.`);
}

/** Returns why the file was not written, if it was not. */
function write(file: string, before: string, after: string): string | undefined {
  try {
    const original = readFileSync(file);
    if (decode(original) !== before) return 'It has changed since it was read. Run the command again.';
    const bytes = encodeLike(original, after);
    if (!bytes) return 'It mixes encodings, so writing it would change other characters. Save it as UTF-8.';
    writeFileSync(file, bytes);
    return undefined;
  } catch (error) {
    return `It cannot be written: ${quote(messageOf(error))}.`;
  }
}

function diffLines(path: string, before: string, after: string, colors: Colors): string[] {
  const asLines = (text: string): string => text.replace(/\r\n?/g, '\n').replace(/\n?$/, '\n');
  const { hunks } = structuredPatch(path, path, asLines(before), asLines(after), '', '', { context: 3 });
  const paint = (line: string): string => {
    const shown = line.split('\t').map(printable).join('\t');
    if (line.startsWith('+')) return colors.green(shown);
    return line.startsWith('-') ? colors.red(shown) : shown;
  };
  return [
    colors.bold(`--- a/${printable(path)}`),
    colors.bold(`+++ b/${printable(path)}`),
    ...hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
      colors.dim(`@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`),
      ...lines.map(paint),
    ]),
  ];
}
