// OAuth clients: the scopes that a program asks for when it signs a user in to Jira, Confluence or Bitbucket.
import type { Platform } from '../platform.ts';
import type { Format } from '../signs.ts';
import { isAtlassianScope } from './names.ts';

/** A client has no file of a fixed shape, so nothing matches this format. `descriptors/detect/oauth` finds its lists. */
const format: Format = {
  noun: "an OAuth client's list of scopes",
  paths: { scopes: ['scopes'] },
  words: [],
  outerKeys: [],
  marks: [],
  matches: () => false,
};

export const oauth: Platform = {
  id: 'oauth',
  title: 'OAuth client',
  format,
  signs: { isScope: isAtlassianScope, products: [] },
  scopeNames: ['offline_access'],
  nameless: 'The OAuth client',
  load: async () => (await import('./reader.ts')).reader,
};
