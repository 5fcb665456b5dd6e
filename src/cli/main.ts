#!/usr/bin/env node
import { run } from './run.ts';

// `scope-audit explain | head` closes the pipe early, which is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
const code = await run(process.argv.slice(2), {
  env: process.env,
  cwd: process.cwd(),
  stdout: process.stdout,
  stderr: process.stderr,
});
// A connection that timed out may stay open, and must not keep the command running.
process.stdout.write('', () => process.exit(code));
