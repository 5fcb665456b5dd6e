// The tokens that Bitbucket Pipelines gives a step. Steps have no stable key, so a file holds what any of them holds.
import type { Grant } from '../../model/grant.ts';
import { Catalogue } from '../catalogue.ts';
import { BITBUCKET_SCOPES } from '../forge/core-scopes.ts';
import type { Platform, Reader } from '../platform.ts';
import { readScopeList } from '../scope-list.ts';
import { pipelinesFormat, pipelinesSigns } from './signs.ts';
import { tokenScopes } from './tokens.ts';

/** Every step has this scope, which it needs to clone the repository. */
const IMPLICIT = 'read:repository:bitbucket';
const catalogue = new Catalogue(BITBUCKET_SCOPES);

const reader: Reader = {
  catalogue,
  describe: (scope) => catalogue.get(scope),
  read(file) {
    const items = [...tokenScopes(file), { type: 'text', value: IMPLICIT, line: file.line } as const];
    const { grants, scopeLists } = readScopeList([{ type: 'list', items, line: file.line }], reader);
    const limited = (grant: Grant): Grant =>
      grant.name === IMPLICIT
        ? { ...grant, isRedundant: true }
        : { ...grant, note: 'It applies only to this repository, while the step runs.' };
    return { grants: grants.map(limited), scopeLists };
  },
  consent: () => [],
};

export const pipelines: Platform = {
  id: 'bitbucket-pipelines',
  title: 'Bitbucket Pipelines',
  format: pipelinesFormat,
  signs: pipelinesSigns,
  scopeNames: catalogue.names,
  nameless: 'The pipeline',
  load: async () => reader,
};
