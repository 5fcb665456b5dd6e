#!/usr/bin/env node
import { fstatSync, writeFileSync } from 'node:fs';
import { messageOf } from '../model/errors.ts';
import { quote } from '../model/text.ts';
import type { Terminal } from './command.ts';
import { printNote } from './print.ts';
import { run } from './run.ts';

const STDOUT = 1;
const { argv, env, stdout, stderr } = process;
const terminal: Terminal = { env, cwd: process.cwd(), stdout: { isTTY: stdout.isTTY, write }, stderr };
let writeError: unknown;

/** Node's stream ignores a write to a file that is cut short, as on a disk that fills up. `writeFileSync` throws. */
function write(text: string): void {
  try {
    if (fstatSync(STDOUT).isFile()) writeFileSync(STDOUT, text);
    else stdout.write(text, recordError);
  } catch (error) {
    recordError(error);
  }
}

function recordError(error: unknown): void {
  // A reader that closes the pipe early, as in `scope-audit explain | head`, is no error.
  if (error && (error as NodeJS.ErrnoException).code !== 'EPIPE') writeError ??= error;
}

function exit(code: number): void {
  if (writeError) {
    const cause = quote(messageOf(writeError));
    printNote(terminal, `Cannot write the result: ${cause}. Check that the disk has space, and run the command again.`);
  }
  // Exiting explicitly keeps a connection that timed out from holding the process open.
  stderr.write('', () => process.exit(writeError ? 2 : code));
}

// Without a listener, a failed write would end the process with code 1, which means that the gate failed.
for (const stream of [stdout, stderr]) stream.on('error', () => undefined);
// The callback of an empty write runs when everything before it has been written.
void run(argv.slice(2), terminal).then((code) => stdout.write('', () => exit(code)));
