// Measures the built Action and CLI against their targets. Set TEST_NODE to measure another Node.
import { cpus } from 'node:os';
import { cleanUp } from '../test/support/cleanup.ts';
import { measureAction } from './action.ts';
import { measureCli } from './cli.ts';
import { measureHistory } from './history.ts';
import { NODE } from './measure.ts';
import { measureUsage } from './usage.ts';

const PARTS = { action: measureAction, cli: measureCli, usage: measureUsage, history: measureHistory };
const [only] = process.argv.slice(2);

try {
  console.log(`Node ${NODE} on ${cpus().length} cores of ${cpus()[0].model}`);
  for (const measure of only ? [PARTS[only]] : Object.values(PARTS)) await measure();
} finally {
  cleanUp();
}
