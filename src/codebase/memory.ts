import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/** In bytes. A smaller young heap has to be collected so often that an analysis slows down. */
const MAX_YOUNG_HEAP = 24_000_000;

let isLimited = false;

/**
 * Node lets the young part of its heap grow, on Node 24 to 128 MiB, when many new objects survive, as source texts and
 * syntax trees do. That can double the memory of an analysis for little gain in speed. A running process cannot set the
 * limit, so this is called as the heap fills, and switches the growth off once it is large enough.
 */
export function limitYoungHeap(): void {
  if (isLimited) return;
  const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
  isLimited = !young || young.space_size >= MAX_YOUNG_HEAP;
  if (isLimited) setFlagsFromString('--semi-space-growth-factor=1');
}
