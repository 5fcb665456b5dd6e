// Reads any number of objects through one `git cat-file`.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { quote } from '../../model/text.ts';
import { GitError, gitExecutable } from './process.ts';

/** The object is not in the clone, as in a partial one, and git could not fetch it. */
export class MissingObject extends GitError {
  /** `name` is a file's path where that is known, and otherwise the id of the object. */
  constructor(name: string) {
    super(
      `The clone lacks the content of ${quote(name)}, and git could not fetch it. Run \`git fetch --refetch --no-filter\`, or clone the repository in full.`,
    );
  }
}

interface PendingRead {
  name: string;
  resolve(bytes: Buffer): void;
  reject(error: Error): void;
}

export class ObjectReader {
  private readonly cwd: string;
  private child: ChildProcessWithoutNullStreams | undefined;
  /** The reads that were sent to git, of which the first `answered` are done. */
  private waiting: PendingRead[] = [];
  private answered = 0;
  private unsent = '';
  /** Output that is not parsed yet: its chunks, their `length` in bytes, and the bytes `needed` for the next answer. */
  private received: Buffer[] = [];
  private length = 0;
  private needed = 1;
  /** Once git has failed to fetch an object, it is not asked to try for others. */
  private mayFetch = true;

  constructor(cwd: string) {
    this.cwd = cwd;
  }

  read(name: string): Promise<Buffer> {
    return new Promise((resolve, reject) => this.send({ name, resolve, reject }));
  }

  close(): void {
    this.child?.stdin.end();
  }

  private send(request: PendingRead): void {
    this.child ??= this.start();
    const { stdin } = this.child;
    this.waiting.push(request);
    // Requests of one tick go out in one write.
    if (this.unsent === '')
      process.nextTick(() => {
        stdin.write(this.unsent);
        this.unsent = '';
      });
    this.unsent += `${request.name}\n`;
  }

  private start(): ChildProcessWithoutNullStreams {
    const env = this.mayFetch ? process.env : { ...process.env, GIT_NO_LAZY_FETCH: '1' };
    const child = spawn(gitExecutable(), ['cat-file', '--batch'], { cwd: this.cwd, env });
    let stderr = '';
    child.stdout.on('data', (chunk: Buffer) => this.receive(chunk));
    child.stderr.on('data', (chunk: Buffer) => {
      stderr = (stderr + chunk.toString()).slice(-1000);
    });
    // A failure to start or to write also emits `close`, so it is handled there.
    for (const emitter of [child, child.stdin]) emitter.on('error', () => undefined);
    return child.on('close', () => this.recover(stderr));
  }

  /** Git exits when it cannot fetch what a partial clone lacks. The requests behind that one go to a new process. */
  private recover(stderr: string): void {
    const [failed, ...rest] = this.waiting.splice(0).slice(this.answered);
    Object.assign(this, { child: undefined, answered: 0, received: [], length: 0, needed: 1, mayFetch: false });
    if (!failed) return;
    if (/promisor/.test(stderr)) {
      failed.reject(new MissingObject(failed.name));
      for (const request of rest) this.send(request);
      return;
    }
    const failure = new GitError('git cat-file stopped early. Check the repository with `git fsck`.');
    for (const request of [failed, ...rest]) request.reject(failure);
  }

  /** Each answer is `<id> blob <size>`, a line feed, the bytes and a line feed; or `<id> missing`. */
  private receive(chunk: Buffer): void {
    this.received.push(chunk);
    this.length += chunk.length;
    if (this.length < this.needed) return;
    let data = Buffer.concat(this.received);
    for (let start = data.indexOf('\n') + 1; start > 0; start = data.indexOf('\n') + 1) {
      const size = Number(data.toString('latin1', 0, start).split(' ')[2]);
      this.needed = Number.isNaN(size) ? start : start + size + 1;
      if (data.length < this.needed) break;
      const request = this.waiting[this.answered++];
      if (Number.isNaN(size)) request?.reject(new MissingObject(request.name));
      else request?.resolve(data.subarray(start, start + size));
      data = data.subarray(this.needed);
      this.needed = 1;
    }
    if (this.answered === this.waiting.length) Object.assign(this, { waiting: [], answered: 0 });
    this.received = [data];
    this.length = data.length;
  }
}
