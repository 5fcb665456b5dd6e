import type { Selection } from '../descriptors/descriptor.ts';
import { formatOf } from '../descriptors/formats.ts';
import { connectFormat } from '../platforms/connect/format.ts';
import type { Invocation } from './command.ts';

type Select = (selection: Selection) => Selection;

/** In a repository, `--platform` applies only to descriptors whose platform cannot be detected. */
export function inRepository({ declaredPlatform }: Invocation): Select {
  return (selection) => ({
    ...selection,
    defaultPlatform: declaredPlatform && formatOf(declaredPlatform) === connectFormat ? declaredPlatform : undefined,
  });
}

/** A file that the user names is never ignored, and `--platform` decides its platform. */
export function onNamedFiles({ declaredPlatform }: Invocation): Select {
  return ({ declaredPlatformOf }) => ({
    isExplicit: true,
    isIgnored: () => false,
    declaredPlatformOf: (path) => declaredPlatform ?? declaredPlatformOf(path),
  });
}
