// Applies a platform's signs to a file: what needs a scope without an API path, such as Forge's storage.
import { packageNameOf } from '../../codebase/imports/resolve-node.ts';
import type { SourceFile } from '../../codebase/source-file.ts';
import { unique } from '../../model/lists.ts';
import type { Needs, SourceSign } from '../../platforms/needs.ts';
import { type Demand, demandAt } from '../scopes/demand.ts';

const prefilters = new WeakMap<Needs, RegExp>();

export function signsIn(file: SourceFile, needs: Needs): Demand[] {
  if (file.kind === 'settings' || !file.mentions(prefilterOf(needs))) return [];
  return needs.inSource.flatMap((sign) => {
    const offset = offsetOf(sign, file);
    return offset === undefined ? [] : demandAt(sign, file.path, file.lineAt(offset));
  });
}

/** Fits every file that has any of a platform's signs. One search of a file is much quicker than one for each sign. */
function prefilterOf(needs: Needs): RegExp {
  const known = prefilters.get(needs);
  if (known) return known;
  const sources = needs.inSource.flatMap(
    ({ packages, words, calls, beside, pattern }) => packages ?? words ?? calls ?? (beside ?? pattern)?.source ?? [],
  );
  const prefilter = new RegExp(unique(sources).join('|'), 'i');
  prefilters.set(needs, prefilter);
  return prefilter;
}

/** Where the last of a sign's conditions is met, if all of them are. */
function offsetOf(
  { packages, imported, beside, words, calls, pattern }: SourceSign,
  file: SourceFile,
): number | undefined {
  const conditions = [
    packages && ((): number | undefined => importOffset(packages, imported, file)),
    beside && ((): number | undefined => (pattern && !file.mentions(pattern) ? undefined : file.search(beside))),
    words && ((): number | undefined => nameOffset(words, 'words', file)),
    calls && ((): number | undefined => nameOffset(calls, 'calls', file)),
    pattern && ((): number | undefined => file.search(pattern)),
  ];
  let offset: number | undefined;
  for (const condition of conditions.filter((each) => each !== undefined)) {
    offset = condition();
    if (offset === undefined) break;
  }
  return offset;
}

function importOffset(packages: string[], name: string | undefined, file: SourceFile): number | undefined {
  const imports = packages.some((each) => file.mentions(each)) ? file.modules.imports : [];
  return imports.find(
    ({ specifier, names, isTypeOnly }) =>
      packages.includes(packageNameOf(specifier)) &&
      !isTypeOnly &&
      (!name || names.some(({ outer }) => outer === name)),
  )?.offset;
}

/** A name that ends in a dot stands for every member of that object. */
function nameOffset(names: string[], fact: 'words' | 'calls', file: SourceFile): number | undefined {
  const candidates = names.filter((name) => file.mentions(name.split('.')[0] ?? name));
  if (candidates.length === 0) return undefined;
  const isMeant = (found: string): boolean =>
    candidates.some((name) => (name.endsWith('.') ? found.startsWith(name) : found === name));
  return [...file.facts[fact]].find(([found]) => isMeant(found))?.[1];
}
