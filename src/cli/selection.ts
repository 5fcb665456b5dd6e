import type { Selection } from '../descriptors/descriptor.ts';
import type { Invocation } from './command.ts';

type Select = (selection: Selection) => Selection;

/** Among many files, `--platform` settles only the descriptors that do not show theirs. */
export function inRepository({ placement }: Invocation): Select {
  return (selection) => ({ ...selection, fallback: placement?.platform === 'forge' ? undefined : placement });
}

export function onNamedFiles({ placement }: Invocation): Select {
  return ({ placementOf }) => ({
    isExplicit: true,
    isIgnored: () => false,
    placementOf: (path) => placement ?? placementOf(path),
  });
}
