// Finds the descriptors in source code, with what they import.

import { isTestFile } from '../../codebase/file-kinds.ts';
import type { Imports } from '../../codebase/imports/loader.ts';
import { uniqueBy } from '../../model/lists.ts';
import type { Format } from '../../platforms/signs.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import { entriesAt, keysAt, type Node, textsAt } from '../../syntax/tree.ts';
import { readCode, type SourceCode } from '../code/source-code.ts';
import type { DetectedDescriptor, ParsedDescriptor } from '../descriptor.ts';
import { withStrayScopes } from '../fallback/unexplained-names.ts';
import { FORMATS, formatOf, hasNameOf } from '../formats.ts';
import { type Expectation, forceFromCode, mustBeDescriptor } from './forced.ts';
import { recognize } from './platform.ts';

const IN_CODE = FORMATS.filter(({ inCode }) => inCode);
const KEYS = IN_CODE.flatMap(({ inCode }) => inCode?.keys ?? []);

/** Nothing when the code may hold a descriptor in a form that is not read. Throws `Unreadable`. */
export function descriptorsInCode(
  program: Program,
  imports: Imports,
  expected: Expectation | undefined,
): Promise<DetectedDescriptor[] | undefined> {
  const { path } = program;
  return imports.settle(() => {
    const code = readCode(program, imports, KEYS);
    if (code.hasTests && isTestFile(path) && !mustBeDescriptor(expected)) return [];
    const recognized = recognizedIn(code, (format) => expected !== undefined || hasNameOf(format, path));
    if (recognized.length === 0 && code.error) throw code.error;
    const found =
      recognized.length > 0 || !mustBeDescriptor(expected) ? recognized : [forceFromCode(code, expected) ?? []].flat();
    // Asking what unknown scopes draw on makes their imports known.
    for (const descriptor of found) {
      for (const scope of textsAt(descriptor.tree, ...(formatOf(descriptor)?.paths.scopes ?? [])))
        if (scope.type === 'dynamic') scope.inputs?.();
    }
    return found.length > 0 || code.hasTests ? found : undefined;
  });
}

function recognizedIn(code: SourceCode, isNamed: (format: Format) => boolean): ParsedDescriptor[] {
  const found = code.objects().flatMap((tree) => {
    const isSuggested = (format: Format): boolean =>
      extendsDescriptor(tree) || (isNamed(format) && keysAt(tree).includes('key'));
    return recognize(tree, isSuggested, IN_CODE) ?? [];
  });
  const valuesAt = ({ tree }: ParsedDescriptor, key: string): [string, number][] =>
    textsAt(tree, key).map(({ value, line }) => [value, line]);
  const keyOf = (object: ParsedDescriptor): string =>
    valuesAt(object, 'key')
      .map(([value]) => value)
      .join();
  const has = ({ tree }: ParsedDescriptor, ...keys: string[]): boolean =>
    keysAt(tree).some((key) => keys.includes(key));
  // `{ key: app.key, baseUrl: app.baseUrl, modules: app.modules }` is a view of a descriptor, and not one without scopes.
  const withScopes = new Set(found.filter((object) => has(object, 'scopes')).map(keyOf));
  const isView = (object: ParsedDescriptor): boolean =>
    !has(object, 'scopes', 'authentication', 'lifecycle') && withScopes.has(keyOf(object));
  const content = (object: ParsedDescriptor, index: number): string =>
    has(object, 'key', 'scopes', 'baseUrl')
      ? JSON.stringify([keyOf(object), has(object, 'scopes'), valuesAt(object, 'scopes'), valuesAt(object, 'baseUrl')])
      : String(index);
  const apps = found
    .filter((object) => !isView(object))
    .map((object, index) => ({ object, content: content(object, index) }));
  return withStrayScopes(
    uniqueBy(apps, (app) => app.content).map(({ object }) => object),
    found,
    code,
  );
}

/** `{ ...imported, scopes }`, where the import says what it is. Otherwise such an object is far more often an OAuth client's options. */
function extendsDescriptor(object: Node): boolean {
  const isNamedAsOne = ({ key, value }: { key?: string; value: Node }): boolean =>
    key === undefined && value.type === 'dynamic' && /atlassian[-_]?connect|descriptor/i.test(value.identity);
  return keysAt(object).includes('scopes') && entriesAt(object).some(isNamedAsOne);
}
