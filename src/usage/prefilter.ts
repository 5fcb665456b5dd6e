// Tells, from the changed files alone, whether a change could alter the calls that any app makes.
import { factsOf } from '../codebase/facts.ts';
import { isProductionPath, sourceKindOf } from '../codebase/file-kinds.ts';
import { APP_CLIENT_NAMES } from '../platforms/clients.ts';
import type { Blob } from '../sources/change-set.ts';
import { API_PATH } from './operations/addresses.ts';

const APP_CLIENT = new RegExp(`\\b(${APP_CLIENT_NAMES.join('|')})[.(<)\\s}]|@forge/(api|kvs|storage)`);
/** A package of Atlassian's own, or one without a scope or a path, is no file of the repository. */
const OF_A_PACKAGE = /^(@(forge|atlaskit)\/|node:|[\w-]+$)/;

/** On a clone any script may. Where reading the source costs requests, it must show a sign or import another file. */
export function mayChangeCalls(path: string, blobs: (Blob | undefined)[], isRemote = false): boolean {
  const kind = isProductionPath(path) ? sourceKindOf(path) : undefined;
  if (kind === undefined || kind === 'settings') return false;
  if (!isRemote && kind === 'script') return true;
  return blobs.some((blob) => {
    const text = blob?.bytes.toString() ?? '';
    return showsApiCall(text) || factsOf(path, text).imports.some(({ specifier }) => !OF_A_PACKAGE.test(specifier));
  });
}

/** Whether a text has the path of an Atlassian API, or a client with an app's credentials. */
export function showsApiCall(text: string): boolean {
  return API_PATH.test(text) || APP_CLIENT.test(text);
}
