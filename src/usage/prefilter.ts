// Tells, from the changed files alone, whether a change could alter what any app needs.

import type { Blob } from '../sources/change-set.ts';
import { API_PATH } from './operations/addresses.ts';
import { isOwnCode, kindOf } from './ownership/kinds.ts';

const CLIENTS =
  /\brequest(Jira|Confluence|Bitbucket)\b|\bAP\.request\b|\baddon\.httpClient\b|@forge\/(kvs|storage)|\bstorage\b[^;]{0,200}@forge\/api/;

/** Any script may call a wrapper. Where reading the source costs requests, it must show a path or a client itself. */
export function mayChangeCalls(path: string, blobs: (Blob | undefined)[], isRemote = false): boolean {
  if (!isOwnCode(path) || (kindOf(path) ?? 'settings') === 'settings') return false;
  if (!isRemote && kindOf(path) === 'script') return true;
  return blobs.some((blob) => [API_PATH, CLIENTS].some((words) => words.test(blob?.bytes.toString('latin1') ?? '')));
}
