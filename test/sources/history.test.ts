import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { firstParentCommits } from '../../src/sources/git/history.ts';
import { GitRepository } from '../../src/sources/git/repository.ts';
import { Repository } from '../support/repository.ts';

const text = (word) => `${word}\n`.repeat(20);

test("the index of a history agrees with git's trees at every commit", async () => {
  const repository = new Repository();
  repository.commit('main', { 'a/x.json': text('one'), 'b/x.json': text('two'), c: text('three') });
  repository.commit('side', { 'side/x.json': text('side') }, { from: 'main' });
  repository.commitAll('main', [
    { files: { 'a/x.json': null, 'moved/x.json': text('one') } },
    { files: {} },
    { files: { 'a/x.json': text('back'), c: { link: 'a/x.json' } } },
    { files: { 'side/x.json': text('side') }, merge: 'side' },
    { files: { c: null, 'c/inner': text('folder'), 'b/x.json': { submodule: '1'.repeat(40) } } },
    { files: { 'b/x.json': text('file again'), 'odd\nname é': text('odd') } },
  ]);
  const clone = await GitRepository.open(repository.dir);
  try {
    const commits = await firstParentCommits(clone);
    const [{ changes }] = commits;
    const { index } = changes.repository;
    expect(commits).toHaveLength(7);
    for (const { id } of commits) {
      const files = await clone.list(id);
      expect(await changes.repository.list(id)).toEqual(files);
      expect(index.named(id, 'x.json')).toEqual([...files.keys()].filter((path) => posix.basename(path) === 'x.json'));
      for (const other of commits) {
        const differing = [...files].filter(([path, file]) => index.find(other.id, path)?.id !== file.id);
        expect(index.changedBetween(id, other.id)).toEqual(expect.arrayContaining(differing.map(([path]) => path)));
      }
    }
    expect(index.changedBetween(commits[4].id, commits[3].id)).toEqual(['a/x.json', 'c']);
  } finally {
    clone.close();
  }
});
