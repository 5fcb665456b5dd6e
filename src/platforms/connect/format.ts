// The Connect descriptor, which Bitbucket shares with Jira and Confluence.
import { keysAt, maps, type Node, textsAt } from '../../syntax/tree.ts';
import { bitbucketScopes } from '../bitbucket/scopes.ts';
import { hasPlaceholder } from '../origin.ts';
import { type Format, type FormatEvidence, keyPattern, wordPattern } from '../signs.ts';
import { connectScopes } from './scopes.ts';

export const END_OF_CONNECT = '2027-01-31';

const [KEY, BASE_URL, SCOPES] = [wordPattern('key'), wordPattern('baseUrl'), wordPattern('scopes')];
const PART_KEYS = ['authentication', 'lifecycle', 'modules'];
const PARTS = wordPattern(PART_KEYS.join('|'));
const NAMES_ITSELF = /atlassian[-_]?connect|descriptor[\w.-]*['"]/;
/** The rarest word of a row comes first, so that most files are searched for few. */
const IN_CODE = [
  [BASE_URL, SCOPES, KEY],
  [BASE_URL, KEY, PARTS],
  [SCOPES, KEY, PARTS],
  [BASE_URL, SCOPES, PARTS],
  [SCOPES, NAMES_ITSELF],
];
/** The ways to copy in the fields of another object, which may come from another file. */
const SPREAD = /(\.\.\.|\*\*)[\w$]|Object\.assign|array_merge/;

const SCOPE_NAMES = [...bitbucketScopes.names, ...connectScopes.names.flatMap((name) => [name, name.toLowerCase()])];
const LISTS_SCOPES = keyPattern('scopes', `[^\\]]{0,400}?["'](?:${SCOPE_NAMES.join('|')})["']`);
const INSTALLS = keyPattern('authentication|lifecycle', `[^}\\]]{0,200}?\\b(?:jwt|JWT|none|NONE|installed)\\b`);
const HAS_MODULES = keyPattern('modules', `\\s{0,20}\\{`);

/** Fields of an OAuth client's options, or of a stored installation. */
const FOREIGN_FIELD =
  /^(client_?(id|secret|key)|(shared_?)?secret|(authoriz\w*|auth|token|redirect|callback)_?(ur[il]|endpoint))$/i;

/** The keys that project generators and tutorials leave behind, such as `my-add-on`. */
const SAMPLE_KEY = /^\s*((my|your|sample|example)[-_. ]?(add-?on|app|plugin)([-_. ]?key)?|change[-_]?me|todo)?\s*$/i;

export const connectFormat: Format = {
  noun: 'a Connect descriptor',
  paths: { key: ['key'], name: ['name'], scopes: ['scopes'] },
  isPlaceholderKey: (key) => hasPlaceholder(key) || SAMPLE_KEY.test(key),
  ownName: /(^|\/)atlassian-connect([.-](template|dev|prod|local|\w*stag\w+))?\.json5?(\.\w+)?$/i,
  usualName: /(atlassian[-_.]?connect|descriptor|(^|\/)(connect|manifest)\.)[^/]*$/i,
  words: [...IN_CODE, [KEY, wordPattern('scopes|modules')]],
  outerKeys: ['key', 'baseUrl', 'scopes', ...PART_KEYS],
  marks: [
    [keyPattern('key'), keyPattern('baseUrl'), INSTALLS],
    [/"key"\s{0,20}:/, keyPattern('baseUrl'), LISTS_SCOPES],
    [/"key"\s{0,20}:/, keyPattern('baseUrl'), HAS_MODULES],
  ],
  marksIfNamed: [[LISTS_SCOPES], [keyPattern('key'), HAS_MODULES]],
  inCode: {
    words: [
      ...IN_CODE,
      [BASE_URL, keyPattern('key', '[^;]{0,300}?\\bbaseUrl\\b'), SPREAD],
      [BASE_URL, keyPattern('baseUrl', '[^;]{0,300}?\\bkey\\b'), SPREAD],
      [INSTALLS, SCOPES, SPREAD],
    ],
    keys: ['baseUrl', 'scopes', ...PART_KEYS],
    identity: [['key'], ...PART_KEYS.map((part) => ['baseUrl', part])],
    outline: [
      [/key\b/i, /authentication|lifecycle/i, /\bjwt|installed\b/i, /base_?url|descriptor|\bconnect\b/i],
      [/key\b/i, /base_?url/i, /modules\b/i, /descriptor|atlassian|bitbucket|jira|confluence/i],
    ],
  },
  nested: { key: 'baseUrl', test: hasConnectParts },
  matches,
};

function matches(object: Node, { isNamed, showsProduct }: FormatEvidence): boolean {
  if (isSchema(object) || (isForChat(object) && !showsProduct)) return false;
  const has = (...names: string[]): boolean => keysAt(object).some((key) => names.includes(key));
  const hasIdentity = has('key') && has('baseUrl');
  if (hasConnectParts(object))
    return hasIdentity || ((has('key', 'baseUrl') || isNamed) && (showsProduct || has('scopes')));
  if (keysAt(object).some((key) => FOREIGN_FIELD.test(key))) return false;
  if (!hasIdentity) return isNamed && has('key', 'scopes') && showsProduct;
  const hasAllFields = has('scopes') && has('authentication') && has('lifecycle', 'modules');
  return isNamed || hasAllFields || (showsProduct && hasOwnScopes(object));
}

/** Whether the scopes look like Atlassian's. Many services have `email` and `read`, so those alone do not count. */
function hasOwnScopes(object: Node): boolean {
  const scopes = textsAt(object, 'scopes').map(({ value }) => value.trim());
  return scopes.length === 0 || keysAt(object).includes('name')
    ? !scopes.includes('openid')
    : scopes.some((name) => name !== 'email' && (bitbucketScopes.get(name) ?? connectScopes.get(name)));
}

function hasConnectParts(object: Node): boolean {
  const types = maps(object, 'authentication').flatMap((authentication) => textsAt(authentication, 'type'));
  return (
    maps(object, 'modules').length > 0 ||
    keysAt(object, 'lifecycle').some((name) => /^(un)?installed$/.test(name)) ||
    types.some(({ type, value }) =>
      type === 'dynamic' ? !/oauth|basic|bearer/i.test(value) : /^(jwt|none)$/i.test(value),
    )
  );
}

/** HipChat's and Stride's descriptors have the same fields as Connect's, and are not audited. */
function isForChat(object: Node): boolean {
  return keysAt(object).includes('capabilities') || keysAt(object, 'modules').some((name) => name.startsWith('chat:'));
}

/** An object with `key: { type: String }` or `key: z.string()` is a schema for descriptors, and not a descriptor. */
function isSchema(object: Node): boolean {
  return (
    maps(object, 'key').length > 0 ||
    textsAt(object, 'key').some(({ type, value }) => type === 'dynamic' && /^\$\{(String\}|\w+\.string\b)/i.test(value))
  );
}
