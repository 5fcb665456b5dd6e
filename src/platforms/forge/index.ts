import type { Platform } from '../platform.ts';
import { BITBUCKET_SCOPES, RENAMED_SCOPES } from './core-scopes.ts';
import { forgeFormat, forgeSigns } from './signs.ts';

export const forge: Platform = {
  id: 'forge',
  title: 'Forge',
  format: forgeFormat,
  signs: forgeSigns,
  scopeNames: [...Object.keys({ ...BITBUCKET_SCOPES, ...RENAMED_SCOPES }), 'storage:app'],
  nameless: 'The Forge app',
  consentLeads: {
    approval: "This is likely a major version, which each site's admin must accept.",
    'permissions-wait':
      "This is likely a major version. Its code rolls out first, and its new permissions wait for each site's admin.",
    'bulk-upgrade':
      'This is likely a major version that needs no admin: sites get it when you run `forge version bulk-upgrade`.',
  },
  needs: async () => (await import('./needs.ts')).needs,
  load: async () => (await import('./reader.ts')).reader,
};
