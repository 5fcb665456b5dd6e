// A real git repository in a temporary folder.
import { execFileSync } from 'node:child_process';
import { temporaryFolder } from './cleanup.ts';

/** Keeps the user's own git configuration out of the tests. */
export const GIT_ENV = { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' };

export class Repository {
  dir = temporaryFolder();
  #branches = new Set();
  #time = Date.UTC(2026, 0, 1) / 1000;

  constructor() {
    this.git('init', '--quiet', '--initial-branch=main');
  }

  git(...args) {
    return this.raw(args).toString().trim();
  }

  raw(args, input = undefined) {
    return execFileSync('git', args, { cwd: this.dir, env: GIT_ENV, input, maxBuffer: 2 ** 30, stdio: 'pipe' });
  }

  /** `files` maps a path to its content, to `{ link }`, to `{ submodule }`, or to null to delete it. */
  commit(branch, files, options = {}) {
    return this.commitAll(branch, [{ files, ...options }]);
  }

  commitAll(branch, commits) {
    const stream = [];
    const data = (content) => stream.push(`data ${Buffer.byteLength(content)}\n`, content, '\n');
    for (const [index, { files, from, merge, author = 'Tester', message = 'Change' }] of commits.entries()) {
      this.#time += 86_400;
      stream.push(`commit refs/heads/${branch}\ncommitter ${author} <tester@example.com> ${this.#time} +0000\n`);
      data(message);
      const parent = from ?? (index === 0 && this.#branches.has(branch) ? branch : undefined);
      if (parent) stream.push(`from ${this.git('rev-parse', parent)}\n`);
      if (merge) stream.push(`merge ${this.git('rev-parse', merge)}\n`);
      for (const [path, content] of Object.entries(files)) {
        const name = `"${path.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
        if (content === null) stream.push(`D ${name}\n`);
        else if (content.submodule) stream.push(`M 160000 ${content.submodule} ${name}\n`);
        else {
          const isLink = typeof content.link === 'string';
          stream.push(`M ${isLink ? 120000 : 100644} inline ${name}\n`);
          data(isLink ? content.link : content);
        }
      }
    }
    this.raw(['fast-import', '--quiet', '--force'], Buffer.concat(stream.map((part) => Buffer.from(part))));
    this.#branches.add(branch);
    return this.git('rev-parse', branch);
  }
}

/** A repository whose branch `change` makes `head` of `base`. */
export function repositoryWith(base, head) {
  const repository = new Repository();
  repository.commit('main', { 'README.md': 'An app\n', ...base });
  repository.commit('change', head, { from: 'main' });
  return repository;
}
