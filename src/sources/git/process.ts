// Runs git.
import { execFile } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { AuditError } from '../../model/errors.ts';
import { quote } from '../../model/text.ts';

/** Git ran and failed. */
export class GitError extends AuditError {}

let gitPath: string | undefined;

/**
 * The absolute path of git. A bare `git` could run a program from the audited checkout, which is the working folder:
 * Windows looks there first, and so does any system with an empty or relative entry in `PATH`.
 */
export function gitExecutable(): string {
  gitPath ??= (process.env.PATH ?? '/usr/bin:/bin')
    .split(delimiter)
    .map((folder) => folder.replace(/^"(.*)"$/, '$1'))
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, process.platform === 'win32' ? 'git.exe' : 'git'))
    .find(isExecutableFile);
  if (!gitPath) throw new AuditError('Cannot find git. Install it, and put its folder on the PATH.');
  return gitPath;
}

function isExecutableFile(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A command's output. */
export function git(cwd: string, args: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd, maxBuffer: Infinity };
    execFile(gitExecutable(), ['--literal-pathspecs', ...args], options, (error, stdout, stderr) => {
      if (error) reject(new GitError(`git ${args[0]} failed: ${quote(stderr.trim() || error.message)}.`));
      else resolve(stdout);
    });
  });
}

/** A command's output without its last line feed, or undefined when the command fails. */
export async function tryGit(cwd: string, args: string[]): Promise<string | undefined> {
  try {
    return (await git(cwd, args)).replace(/\n$/, '');
  } catch (error) {
    if (error instanceof GitError) return undefined;
    throw error;
  }
}
