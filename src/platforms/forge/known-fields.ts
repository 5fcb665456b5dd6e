// The fields of a manifest that are known. Any other is reported, so that what Atlassian adds next is not missed.

import { entriesAt, itemsAt, keysAt, type Node } from '../../syntax/tree.ts';
import type { UnknownField } from '../platform.ts';
import names from './names.json' with { type: 'json' };

/** The known keys of a map, or of each map in a list. The key `*` stands for any key, and `ANY` for any content. */
interface Shape {
  [key: string]: Shape;
}

const ANY: Shape = {};
const fields = (keys: string, shape = ANY): Shape => Object.fromEntries(keys.split(' ').map((key) => [key, shape]));

const ADDRESS = fields('address remote category inScopeEUD');
const TOKENS = fields('appUserToken appSystemToken', fields('enabled'));
const REMOTE: Shape = {
  ...fields('key baseUrl operations'),
  auth: TOKENS,
  storage: fields('inScopeEUD'),
  configurable: fields('name description supportedPatterns'),
};
const PROVIDER: Shape = {
  ...fields('key name type clientId pkce scopes remotes integration'),
  bearerMethod: fields('type prefix parameter'),
  actions: fields(
    'authorization exchange refreshToken revokeToken retrieveProfile',
    fields(
      'remote path method function resolvers overrides oidc useBasicAuth queryParameters additionalConsentParameters',
    ),
  ),
};
const SECTIONS: Shape = {
  modules: { ...fields(names.modules.join(' ')), remote: REMOTE, endpoint: { '*': ANY, auth: TOKENS } },
  permissions: {
    ...fields('sandbox enforcement'),
    scopes: { '*': fields('allowImpersonation') },
    content: fields('scripts styles'),
    external: {
      ...fields('fonts frames images media navigation scripts styles', ADDRESS),
      fetch: fields('backend client', ADDRESS),
      configurable: fields('enabled'),
    },
  },
  remotes: REMOTE,
  providers: { auth: PROVIDER },
};
const TOP = fields('$schema app connectModules resources environment translations services overrides');

export function unknownFields(manifest: Node): UnknownField[] {
  // A piece of a manifest may share its file with anything.
  const isWhole = keysAt(manifest).some((key) => key === 'app' || key === 'modules');
  return unknownIn(manifest, { ...SECTIONS, ...(isWhole ? TOP : { '*': ANY }) }, []);
}

function unknownIn(node: Node, shape: Shape, path: string[], owner = ''): UnknownField[] {
  if (shape === ANY) return [];
  return itemsAt(node).flatMap((item) => {
    const own = entriesAt(item).find(({ key }) => key === 'key' || key === 'address')?.value;
    const holder = own?.type === 'text' ? own.value : owner;
    return entriesAt(item).flatMap(({ key, value, line }) => {
      if (key === undefined) return [];
      const inner = Object.hasOwn(shape, key) ? shape[key] : shape['*'];
      if (!inner) return { path: [...path, key], owner: holder, value, line, likelyMeant: placeOfKey(key, path) };
      return unknownIn(value, inner, [...path, key], holder);
    });
  });
}

/** Where a key that is unknown under `permissions` is known, if that is one level up or down. */
function placeOfKey(key: string, path: string[]): string[] | undefined {
  if (path[0] !== 'permissions') return undefined;
  const shapeAt = (keys: string[]): Shape => keys.reduce((shape, step) => shape[step] ?? ANY, SECTIONS);
  const nearby = [path.slice(0, -1), ...Object.keys(shapeAt(path)).map((child) => [...path, child])];
  const [parent, ...others] = nearby.filter((keys) => Object.hasOwn(shapeAt(keys), key));
  return parent && others.length === 0 ? [...parent, key] : undefined;
}
