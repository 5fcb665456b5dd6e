import { run } from './run.ts';

await run();
// A connection that timed out may stay open, and must not keep the step running.
process.stdout.write('', () => process.exit());
