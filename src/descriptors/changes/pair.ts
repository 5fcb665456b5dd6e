// Decides which descriptor at the head is which at the base: by path or rename, then by app key.
import { groupBy } from '../../model/lists.ts';
import { Unreadable } from '../../syntax/limits.ts';
import type { Descriptor, Pair } from '../descriptor.ts';
import { formatOf } from '../formats.ts';
import type { Versions } from './versions.ts';

export function pairUp(changed: Versions[]): Pair[] {
  const files = withoutLinksToNewFiles(changed);
  const pairs: Pair[] = [];
  const unpaired = new Set(files.flatMap(({ before, after }) => [...before, ...after]));
  const left = (descriptors: Descriptor[]): Descriptor[] =>
    descriptors.filter((descriptor) => unpaired.has(descriptor));
  const match = ({ before, after }: Versions, isSame: (was: Descriptor, is: Descriptor) => boolean): void => {
    for (const is of left(after)) {
      const was = before.find(
        (candidate) => unpaired.has(candidate) && isSameFamily(candidate, is) && isSame(candidate, is),
      );
      if (!was) continue;
      pairs.push({ before: was, after: is });
      unpaired.delete(was);
      unpaired.delete(is);
    }
  };
  const leftovers = (): Versions => ({
    before: left(files.flatMap(({ before }) => before)),
    after: left(files.flatMap(({ after }) => after)).filter(
      ({ isVanished, hasNoScopeNames }) => !isVanished && !hasNoScopeNames,
    ),
  });

  // The same file, by path or rename, with the same key. Names tell apart the apps whose keys are unknown.
  for (const file of files) {
    match(file, (was, is) => isSameApp(was, is) && was.name?.value === is.name?.value);
    match(file, isSameApp);
    // A second variant of an app, such as an altered clone, is measured against the app.
    for (const is of left(file.after)) {
      const was =
        is.key?.type === 'text'
          ? file.before.find((other) => isSameApp(other, is) && isSameFamily(other, is))
          : undefined;
      if (was && unpaired.delete(is)) pairs.push({ before: was, after: is });
    }
  }
  // The same key elsewhere. This comes before a changed key, or an app could inherit another's power by taking its file.
  const { before, after } = leftovers();
  const byKey = groupBy(
    before.flatMap((was) => (was.literalKeys ?? []).map((key) => ({ key, was }))),
    ({ key }) => key,
  );
  for (const is of after) {
    const namesakes = (is.literalKeys ?? []).flatMap((key) => byKey.get(key) ?? []).map(({ was }) => was);
    match({ before: namesakes, after: [is] }, isSameProduct);
  }
  // The same file with another key.
  for (const file of files) match(file, (_, is) => !is.isVanished);
  // A rewrite whose key cannot be read.
  const rest = leftovers();
  if (rest.before.length === 1 && rest.after.length === 1) match(rest, isRewriteOfUnkeyed);
  const faint = files.flatMap((file) => file.after).filter(({ hasNoScopeNames }) => hasNoScopeNames);
  if (faint.length === 1) match({ before: rest.before, after: faint }, isSameProduct);
  // A descriptor that left its source file and turned up nowhere.
  for (const file of files) match(file, () => true);

  // What a file that cannot be read has lost is not known.
  const obscured = new Set(
    files.flatMap((file) => (file.after.some(({ tree }) => tree instanceof Unreadable) ? file.before : [])),
  );
  const last = leftovers();
  return [
    ...pairs,
    ...last.before.flatMap((was) => (obscured.has(was) ? [] : { before: was })),
    ...last.after.map((is) => ({ after: is })),
  ];
}

/** Moving a descriptor and leaving a link behind is a move. */
function withoutLinksToNewFiles(files: Versions[]): Versions[] {
  const added = new Map(
    files
      .filter(({ before, after }) => before.length === 0 && !after[0]?.linkTarget)
      .map((file) => [file.after[0]?.path, file]),
  );
  const absorbed = new Set<Versions>();
  const merged = files.map((file) => {
    const path = file.after[0]?.linkTarget;
    const target = path === undefined ? undefined : added.get(path);
    if (!target || absorbed.has(target)) return file;
    absorbed.add(target);
    return { before: file.before, after: target.after };
  });
  return merged.filter((file) => !absorbed.has(file));
}

function isSameApp(was: Descriptor, is: Descriptor): boolean {
  return was.key?.value === is.key?.value && !is.isVanished && isSameProduct(was, is);
}

function isSameFamily(was: Descriptor, is: Descriptor): boolean {
  const isUnknown = [was, is].some(({ tree }) => tree instanceof Unreadable);
  // What a fixture held was never rated, so an app that is made from one is new.
  const leavesTests = was.isFixture && !is.isFixture;
  return !leavesTests && (isUnknown || formatOf(was) === formatOf(is));
}

/** A vendor may use one key for its Jira app and its Bitbucket app. */
export function isSameProduct(was: Descriptor, is: Descriptor): boolean {
  return agree(was.platform, is.platform) && agree(was.product, is.product);
}

/** The only descriptor to go and the only one to come are one app, when a key is templated and nothing else differs. */
function isRewriteOfUnkeyed(was: Descriptor, is: Descriptor): boolean {
  const [oldName, newName] = [was, is].map(({ name }) => (name?.type === 'text' ? name.value : undefined));
  const isTemplated = [was, is].some(({ key, unparsedCode }) => key?.type === 'dynamic' || unparsedCode);
  return isTemplated && isSameProduct(was, is) && agree(oldName, newName);
}

function agree(a: string | undefined, b: string | undefined): boolean {
  return a === undefined || b === undefined || a === b;
}
