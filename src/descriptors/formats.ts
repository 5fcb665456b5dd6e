// The formats of all platforms, and the file names that suggest them.

import { unique } from '../model/lists.ts';
import { PLATFORMS, platformOf } from '../platforms/index.ts';
import type { Platform } from '../platforms/platform.ts';
import type { Format } from '../platforms/signs.ts';
import { Unreadable } from '../syntax/limits.ts';
import { type Dynamic, type Text, textsAt } from '../syntax/tree.ts';
import type { DetectedDescriptor, DetectedPlatform } from './descriptor.ts';

export const FORMATS: readonly Format[] = unique(PLATFORMS.map(({ format }) => format));

export function platformsOf(format: Format): Platform[] {
  return PLATFORMS.filter((platform) => platform.format === format);
}

/** Without a platform it is the format that several platforms share, since only that can leave the platform open. */
export function formatOf({ platform }: DetectedPlatform): Format | undefined {
  return platform ? platformOf(platform).format : FORMATS.find((format) => platformsOf(format).length > 1);
}

export function isScope(word: string, platforms: readonly Platform[] = PLATFORMS): boolean {
  return platforms.some(({ signs }) => signs.isScope(word));
}

/** The format whose `ownName` a file has, such as `atlassian-connect.json`. */
export function formatNamed(path: string): Format | undefined {
  return FORMATS.find(({ ownName }) => ownName?.test(path));
}

export function hasNameOf({ ownName, usualName }: Format, path: string): boolean {
  return [ownName, usualName].some((name) => name?.test(path));
}

export function hasDescriptorName(path: string): boolean {
  return FORMATS.some((format) => hasNameOf(format, path));
}

/** The names and the unknown values that a descriptor lists as its scopes. An unreadable one has none. */
export function scopeValuesOf(descriptor: DetectedDescriptor): (Text | Dynamic)[] {
  const path = formatOf(descriptor)?.paths.scopes;
  return path && !(descriptor.tree instanceof Unreadable) ? textsAt(descriptor.tree, ...path) : [];
}

/** Whether a descriptor's scopes may come from a file that it does not import: some are unknown, or a caller gives them. */
export function mayDrawOnOtherFiles(descriptor: DetectedDescriptor): boolean {
  return descriptor.dependsOnCallers === true || scopeValuesOf(descriptor).some(({ type }) => type === 'dynamic');
}
