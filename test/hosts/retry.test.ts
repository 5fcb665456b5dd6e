import { expect, test } from 'vitest';
import { retrying, TransientError } from '../../src/hosts/retry.ts';

async function waitsFor(failures) {
  const slept = [];
  const clock = { now: () => 0, sleep: async (milliseconds) => slept.push(milliseconds) };
  const outcome = await retrying(clock, async () => {
    if (slept.length < failures.length) throw failures[slept.length];
    return 'done';
  }).catch((error) => error.message);
  return [outcome, slept];
}

test('the back-off is bounded', async () => {
  expect(await waitsFor(Array(9).fill(new TransientError('Down.')))).toEqual([
    expect.stringContaining('Gave up after 4 tries'),
    [500, 1000, 2000],
  ]);
});

test('a wait that GitHub asks for is obeyed, up to a minute in all', async () => {
  const limited = new TransientError('Limited.', 40_000);
  expect(await waitsFor([limited])).toEqual(['done', [40_000]]);
  expect(await waitsFor([limited, limited])).toEqual([expect.stringContaining('waits at most 60'), [40_000]]);
});

test('any other failure is not tried again', async () => {
  expect(await waitsFor([new Error('No.')])).toEqual(['No.', []]);
});
