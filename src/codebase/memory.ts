import { setFlagsFromString } from 'node:v8';

/**
 * Node 24 lets the young part of its heap grow to 128 MiB when many new objects survive, as source texts and syntax
 * trees do. That doubles the memory of an analysis and makes it no faster, so the growth is switched off.
 */
export function keepYoungHeapSmall(): void {
  if (process.versions.node.startsWith('24.')) setFlagsFromString('--semi-space-growth-factor=1');
}
