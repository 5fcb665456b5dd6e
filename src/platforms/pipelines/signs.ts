import { keysAt } from '../../syntax/tree.ts';
import { BITBUCKET_SCOPES } from '../forge/core-scopes.ts';
import { type Format, keyPattern, type Signs } from '../signs.ts';
import { tokenScopes } from './tokens.ts';

const TOKEN = [keyPattern('auth'), keyPattern('system'), keyPattern('scopes')];
const SECTIONS = ['pipelines', 'definitions'];

/** There is no `ownName`, because most pipelines give no step a token. Those are not audited, even if they are broken. */
export const pipelinesFormat: Format = {
  noun: 'a Bitbucket Pipelines file',
  paths: {},
  usualName: /pipelines\.ya?ml$/i,
  words: [[keyPattern(SECTIONS.join('|')), ...TOKEN]],
  outerKeys: SECTIONS,
  marks: [[/^(pipelines|definitions):/m, keyPattern('step'), ...TOKEN, /^[^#\n]{0,200}:bitbucket\b/m]],
  marksIfNamed: [[/^[^#\n]{0,200}\bauth:/m, /^[^#\n]{0,200}\bsystem:/m, /^[^#\n]{0,200}\bscopes:/m]],
  matches(file, { isNamed }) {
    const scopes = keysAt(file).some((key) => SECTIONS.includes(key)) ? tokenScopes(file) : [];
    return scopes.some((scope) => isNamed || (scope.type === 'text' && scope.value.endsWith(':bitbucket')));
  },
};

export const pipelinesSigns: Signs = { isScope: (word) => Object.hasOwn(BITBUCKET_SCOPES, word), products: [] };
