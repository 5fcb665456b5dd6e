// Finds the descriptors in source code, with what they import.

import { isTestFile } from '../../codebase/file-kinds.ts';
import type { ImportLoader, PastRounds } from '../../codebase/imports/loader.ts';
import { groupBy, unique, uniqueBy } from '../../model/lists.ts';
import type { Format } from '../../platforms/signs.ts';
import { identitiesIn } from '../../syntax/conditions.ts';
import { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import type { Sources } from '../../syntax/evaluate/sources.ts';
import { attempt, PastLimit } from '../../syntax/limits.ts';
import { casesOf, choice, entriesAt, keysAt, type Node, textsAt } from '../../syntax/tree.ts';
import { hasLiteralScopes, readCode, type SourceCode } from '../code/source-code.ts';
import type { DetectedDescriptor, ParsedDescriptor } from '../descriptor.ts';
import { withUnexplainedNames } from '../fallback/unexplained-names.ts';
import { FORMATS, formatOf, hasNameOf } from '../formats.ts';
import { type ScopeConditions, scopeConditions, whenServed } from '../scope-conditions.ts';
import { type Expectation, forceFromCode, mustBeDescriptor } from './forced.ts';
import { recognize } from './platform.ts';

const IN_CODE = FORMATS.filter(({ inCode }) => inCode);

const NO_FILES: Sources = { importedBy: () => [], indexOf: () => 0 };

const pastRounds = new WeakMap<Program, Map<string, PastRounds>>();

interface CodeFile {
  program: Program;
  /** Only an object with a key of one of these is evaluated. */
  formats: readonly Format[];
  expected: Expectation | undefined;
}

/** Nothing when the code may hold a descriptor in a form that is not read. Throws `Unreadable`. */
export function descriptorsInCode(file: CodeFile, imports: ImportLoader): Promise<DetectedDescriptor[] | undefined> {
  const { program, expected } = file;
  return imports.settle(
    () => {
      const programs = unique([program, ...[...imports.loaded.values()].flatMap((each) => each.program ?? [])]);
      const { found, evaluator } = detectWithinLimits(file, imports, programs);
      if (!found) return found;
      for (const descriptor of found) requestInputs(descriptor);
      if (found.every(({ tree }) => hasLiteralScopes(tree, program))) return found;

      const { isCoarse } = evaluator;
      const exactly = (descriptors: ParsedDescriptor[] = []): string => descriptors.map(summaryOfScopes).join('\n');
      const differsWith = (other: Evaluator): boolean =>
        attempt(() => exactly(detectWith(other, file))) !== exactly(found);

      // A list or a flag in another file can be changed by any file that runs before the descriptor is made.
      const hasKnownScopes = found.some((descriptor) => conditionsOf(descriptor).unknowns.length === 0);
      if (hasKnownScopes && programs.length > 1 && differsWith(new Evaluator(NO_FILES, { isCoarse }))) {
        for (const each of programs)
          for (const { specifier } of each === program ? each.imports : each.bareImports)
            imports.importedBy(each, specifier);
      }
      const dependsOnCallers =
        hasKnownScopes &&
        evaluator.callers.hasAssumedAllKnown &&
        differsWith(new Evaluator(imports, { programs, isCoarse, expectsUnseenCallers: true }));
      return dependsOnCallers ? found.map((descriptor) => ({ ...descriptor, dependsOnCallers })) : found;
    },
    pastRoundsOf(program, expected),
  );
}

/** The commits of a history share the rounds of a file's evaluation, as long as they expect the same of it. */
function pastRoundsOf(program: Program, expected: Expectation | undefined): PastRounds {
  const { earlier, declaredPlatform } = expected ?? {};
  const key = JSON.stringify([!!expected, !!earlier, earlier?.platform, earlier?.key?.value, declaredPlatform]);
  const byExpectation = pastRounds.get(program) ?? new Map<string, PastRounds>();
  const rounds = byExpectation.get(key) ?? new Map();
  pastRounds.set(program, byExpectation.set(key, rounds));
  return rounds;
}

/** Code that is too much to evaluate exactly is evaluated again coarsely, which mostly still tells its scopes. */
function detectWithinLimits(
  file: CodeFile,
  imports: ImportLoader,
  programs: Program[],
  isCoarse = false,
): { found: ParsedDescriptor[] | undefined; evaluator: Evaluator } {
  const evaluator = new Evaluator(imports, { programs, isCoarse });
  try {
    return { found: detectWith(evaluator, file), evaluator };
  } catch (error) {
    if (isCoarse || !(error instanceof PastLimit)) throw error;
    return detectWithinLimits(file, imports, programs, true);
  }
}

function detectWith(evaluator: Evaluator, { program, formats, expected }: CodeFile): ParsedDescriptor[] | undefined {
  const { path } = program;
  const isExpected = expected !== undefined || IN_CODE.some((format) => hasNameOf(format, path));
  const code = readCode(program, evaluator, {
    keys: formats.flatMap(({ inCode }) => inCode?.keys ?? []),
    identity: isExpected ? undefined : formats.flatMap(({ inCode }) => inCode?.identity ?? []),
  });
  if (code.hasTests && isTestFile(path) && !mustBeDescriptor(expected)) return [];
  const recognized = recognizedIn(code, (format) => expected !== undefined || hasNameOf(format, path));
  if (recognized.length === 0 && code.error) throw code.error;
  const found =
    recognized.length > 0 || !mustBeDescriptor(expected) ? recognized : [forceFromCode(code, expected) ?? []].flat();
  return found.length > 0 || (code.hasTests && !expected?.earlier?.unparsedCode) ? found : undefined;
}

function conditionsOf(descriptor: ParsedDescriptor): ScopeConditions {
  return scopeConditions(descriptor.tree, formatOf(descriptor)?.paths.scopes ?? []);
}

/** Which scopes a descriptor must hold, which it may, and whether some are unknown. */
function summaryOfScopes(descriptor: ParsedDescriptor): string {
  const conditions = conditionsOf(descriptor);
  const names = Array.from(conditions.byName, ([name, when]) =>
    whenServed(conditions, when) === true ? name : `${name}?`,
  );
  return [...names.sort(), conditions.unknowns.length > 0].join();
}

/** Asking what the unknown and the conditional scopes depend on makes the evaluation fetch those files. */
function requestInputs(descriptor: ParsedDescriptor): void {
  const conditions = conditionsOf(descriptor);
  for (const { value } of conditions.unknowns) value.inputs?.();
  for (const when of [...conditions.byName.values(), ...conditions.unknowns.map((unknown) => unknown.when)])
    identitiesIn(whenServed(conditions, when));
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
  // The same object may be reached on several conditions, and each of them counts.
  const apps = withAlternativesJoined(
    found.filter((object) => !isView(object)),
    keyOf,
  );
  const distinct = uniqueBy(apps, (object) => content(object, apps.indexOf(object)));
  return withUnexplainedNames(distinct, found, code);
}

/** Objects with one key, among which the code chooses when it runs, are one descriptor. */
function withAlternativesJoined(
  objects: ParsedDescriptor[],
  keyOf: (object: ParsedDescriptor) => string,
): ParsedDescriptor[] {
  const isConditional = ({ tree }: ParsedDescriptor): boolean => casesOf(tree).some(({ when }) => when !== true);
  const groups = groupBy(objects, (object) => (keyOf(object) ? `${object.platform} ${keyOf(object)}` : object));
  return [...groups.values()].flatMap((group) => {
    const [first] = group;
    const trees = group.map(({ tree }) => tree);
    return group.some(isConditional) ? { ...first, tree: choice(trees, first.tree.line) } : group;
  });
}

/** `{ ...imported, scopes }`, where the import says what it is. Otherwise such an object is far more often an OAuth client's options. */
function extendsDescriptor(object: Node): boolean {
  const isNamedAsOne = ({ key, value }: { key?: string; value: Node }): boolean =>
    key === undefined &&
    value.type === 'dynamic' &&
    /atlassian[-_]?connect|descriptor/i.test(`${value.value} ${value.identity}`);
  return keysAt(object).includes('scopes') && entriesAt(object).some(isNamedAsOne);
}
