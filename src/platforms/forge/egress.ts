// What needs an address under `permissions.external` in a Forge app. `src/usage/hosts` applies these tables.
import type { Confidence } from '../../model/confidence.ts';
import { quote } from '../../model/text.ts';
import { descendants, isTextual, itemsAt, type Node, textsAt } from '../../syntax/tree.ts';
import { matchPath } from '../path-query.ts';
import { ManifestAddresses, REMOTES } from './manifest-addresses.ts';

interface EgressList {
  /** Where the list is in the manifest. */
  path: readonly string[];
  /** One use of it, as a noun phrase. */
  use: string;
  /** The hosts that Forge allows without an entry. */
  free: readonly string[];
}

const EXTERNAL = ['permissions', 'external'];
const MEDIA_API = 'api.media.atlassian.com';
/** The browser may reach the site that the app runs in. Which site that is cannot be told from the source. */
const OWN_SITE = '*.atlassian.net';

/** The lists whose uses can be found in source, by the word for each in a grant's name. */
export const EGRESS_KINDS = {
  backend: { path: [...EXTERNAL, 'fetch', 'backend'], use: 'a request from a function', free: [MEDIA_API] },
  client: {
    path: [...EXTERNAL, 'fetch', 'client'],
    use: 'a request from the browser',
    free: [OWN_SITE, MEDIA_API, 'api.atlassian.com/gateway/api/emoji/'],
  },
  images: {
    path: [...EXTERNAL, 'images'],
    use: 'an image',
    free: [
      OWN_SITE,
      MEDIA_API,
      'api.atlassian.com',
      'secure.gravatar.com',
      'images.unsplash.com',
      '*.wp.com',
      'pf-emoji-service.prod-east.frontend.public.atl-paas.net',
      'avatar-management--avatars.us-west-2.prod.public.atl-paas.net',
    ],
  },
  media: { path: [...EXTERNAL, 'media'], use: 'audio or video', free: [OWN_SITE, MEDIA_API] },
  frames: { path: [...EXTERNAL, 'frames'], use: 'a frame', free: [OWN_SITE, MEDIA_API] },
  scripts: { path: [...EXTERNAL, 'scripts'], use: 'a script', free: [] },
  styles: { path: [...EXTERNAL, 'styles'], use: 'a style sheet', free: [] },
  fonts: { path: [...EXTERNAL, 'fonts'], use: 'a font', free: [] },
} satisfies Record<string, EgressList>;

export type EgressKind = keyof typeof EGRESS_KINDS;

/** What a page loads by naming its address, as opposed to a request that code makes. */
export const CONTENT_KINDS: readonly EgressKind[] = ['images', 'media', 'frames', 'scripts', 'styles', 'fonts'];
export const BROWSER_KINDS: readonly EgressKind[] = ['client', ...CONTENT_KINDS];
export const ALL_KINDS: readonly EgressKind[] = ['backend', ...BROWSER_KINDS];

/** What content from another host can go on to load, from hosts that no line of the app names. */
export const LOADS_MORE: Partial<Record<EgressKind, readonly EgressKind[]>> = {
  scripts: BROWSER_KINDS,
  styles: ['styles', 'fonts', 'images'],
};

/** The elements that load what their `src` names. `Image` is UI Kit's. */
export const ELEMENTS: ReadonlyMap<string, EgressKind> = new Map([
  ['img', 'images'],
  ['Image', 'images'],
  ['iframe', 'frames'],
  ['script', 'scripts'],
  ['audio', 'media'],
  ['video', 'media'],
  ['track', 'media'],
]);

/** The names in a script by which the browser may load content from an address that the script does not show. */
export const CONTENT_SIGNS: readonly { words: string[]; reason: string; kinds: readonly EgressKind[] }[] = [
  {
    words: ['innerHTML', 'outerHTML', 'dangerouslySetInnerHTML', 'insertAdjacentHTML', 'srcDoc', 'srcdoc'],
    reason: 'HTML that is put together at run time',
    kinds: CONTENT_KINDS,
  },
  {
    words: ['AdfRenderer', 'ReactRenderer'],
    reason: 'a document that is rendered at run time',
    kinds: ['images', 'media', 'frames'],
  },
  { words: ['setAttribute'], reason: 'an attribute that is set at run time', kinds: CONTENT_KINDS },
  {
    words: ['backgroundImage', 'srcSet', 'srcset', 'poster'],
    reason: 'an image whose address is not known',
    kinds: ['images'],
  },
  {
    words: ['stylesheet', 'insertRule', 'FontFace'],
    reason: 'a style whose address is not known',
    kinds: ['styles', 'fonts'],
  },
  { words: ['Audio'], reason: 'audio whose address is not known', kinds: ['media'] },
  { words: ['importScripts', 'Worker'], reason: 'a script whose address is not known', kinds: ['scripts'] },
];

/** The props by which components, and the modules that a function fills in, take the address of an image. */
export const IMAGE_PROPERTY = /^(icon|image|img|avatar|logo|thumbnail)(Url|URL|Src)s?$/;

/** A package that runs on one side only. A file that imports it is on that side, whoever imports its types. */
export const ONE_SIDED = { backend: ['@forge/api', '@forge/resolver'], browser: ['@forge/bridge', '@forge/react'] };

/** An address that the manifest names outside `permissions.external`. */
export interface ManifestAddress {
  url: string;
  line: number;
  kinds: readonly EgressKind[];
  confidence: Confidence;
  reason: string;
}

/** The addresses of remotes, providers, icons and other modules. None is certain to need an entry. */
export function addressesInManifest(manifest: Node): ManifestAddress[] {
  const addresses = new ManifestAddresses(manifest);
  const providers = matchPath(manifest, 'providers.auth').flatMap(({ key, value }) =>
    descendants(value).flatMap((part) =>
      ['remotes', 'remote']
        .flatMap((field) => addresses.ofRemotesNamedAt(part, field))
        .map(({ text, line }): ManifestAddress => {
          return { url: text, line, kinds: ['backend'], confidence: 'likely', reason: `the provider ${quote(key)}` };
        }),
    ),
  );
  const remotes = REMOTES.flatMap((path) => matchPath(manifest, path)).flatMap(({ key, value }) =>
    addresses.ofRemote(value).map(({ text, line }): ManifestAddress => {
      return { url: text, line, kinds: ALL_KINDS, confidence: 'possible', reason: `the remote ${quote(key)}` };
    }),
  );
  const parts = ['modules', 'connectModules', 'providers'].flatMap((key) =>
    itemsAt(manifest, key).flatMap(descendants),
  );
  const icons = parts
    .flatMap((part) => (part.type === 'map' ? ['icon', 'thumbnail'].flatMap((key) => textsAt(part, key)) : []))
    .map(({ value, line }): ManifestAddress => {
      return { url: value, line, kinds: ['images'], confidence: 'likely', reason: "a module's icon" };
    });
  const variables = itemsAt(manifest, 'environment', 'variables').flatMap((variable) => textsAt(variable, 'default'));
  const others = [...parts.filter(isTextual), ...variables].map(({ value, line }): ManifestAddress => {
    return { url: value, line, kinds: ALL_KINDS, confidence: 'possible', reason: 'an address in the manifest' };
  });
  const absolute = [...icons, ...others]
    .map((found) => ({ ...found, url: addresses.withDefaults(found.url) }))
    .filter(({ url }) => /^(https|wss):\/\//i.test(url));
  return [...providers, ...remotes, ...absolute];
}
