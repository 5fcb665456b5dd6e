import fc from 'fast-check';
import { afterAll } from 'vitest';
import { cleanUp } from './cleanup.ts';

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20270131) });
afterAll(cleanUp);
