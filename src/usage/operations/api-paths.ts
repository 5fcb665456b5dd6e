// Finds the part of a URL that is a path of an Atlassian API, and spells it as the API's document does.
import type { Product } from '../../platforms/signs.ts';
import { PLACEHOLDER } from '../../syntax/tree.ts';

/** Stands for an unknown part of a path that lies within one segment, such as an id. */
export const SEGMENT_HOLE = '\ue010';
/** Stands for an unknown part that may be any number of segments. */
export const PATH_HOLE = '\ue011';

const HOLE = `[${SEGMENT_HOLE}${PATH_HOLE}]`;

const BITBUCKET_ROOTS = 'repositories|workspaces|users?|teams|snippets|hook_events|addon|pullrequests';
const CONFLUENCE_ROOTS = 'pages|spaces|blogposts|attachments|labels|tasks|custom-content|(?:footer|inline)-comments';
/** Those with a version in their path are told by that, whether or not Atlassian publishes them. */
const JIRA_APIS = 'agile|servicedeskapi|(?!api/)[a-z][a-z-]+/(?:\\d|latest)';

/** How each API's paths start in code, and in the document. The first that fits counts. */
const STARTS: { product: Product; pattern: RegExp; start: string }[] = [
  { product: 'confluence', pattern: /(?:^|\/)wiki\/rest\/api(?![\w-])/, start: '/wiki/rest/api' },
  {
    product: 'confluence',
    pattern: new RegExp(`(?:^|\\/)(?:wiki\\/api\\/v2|api\\/v2(?=\\/(?:${CONFLUENCE_ROOTS})\\b))`),
    start: '/wiki/api/v2',
  },
  {
    product: 'jira',
    pattern: new RegExp(
      `(?:^|[/${SEGMENT_HOLE}${PATH_HOLE}])rest\\/api\\/(?:[23]|latest|${SEGMENT_HOLE}(?=\\/[a-z]))(?![\\w.])`,
    ),
    start: '/rest/api/3',
  },
  { product: 'jira', pattern: /(?:^|\W)rest\/agile\/(?:1\.0|latest|1\b)/, start: '/rest/agile/1.0' },
  { product: 'jira', pattern: new RegExp(`(?:^|\\W)rest(?=\\/(?:${JIRA_APIS})\\b)`), start: '/rest' },
  { product: 'confluence', pattern: /(?:^|\W)rest\/api(?=\/[a-z]|\/?\W?$)/, start: '/wiki/rest/api' },
  {
    product: 'bitbucket',
    pattern: new RegExp(`bitbucket\\.org(?:\\/!?api)?\\/2\\.0|(?:^|[^\\w.])2\\.0(?=\\/(?:${BITBUCKET_ROOTS})\\b)`),
    start: '',
  },
  // The version may be part of a base that is set elsewhere.
  { product: 'bitbucket', pattern: new RegExp(`(?:^|${HOLE})(?=/(?:repositories|workspaces)/${HOLE})`), start: '' },
];

/** A cheap test of a whole file. It fits wherever `apiPathIn` could find a path. */
export const API_PATH = new RegExp(
  [
    `rest/(?:api|${JIRA_APIS})\\b`,
    `wiki/api/v2|api/v2/(?:${CONFLUENCE_ROOTS})\\b`,
    `2\\.0/(?:${BITBUCKET_ROOTS})\\b|bitbucket\\.org/(?:!?api/)?2\\.0`,
    `/(?:repositories|workspaces)/(?<=[}"'\`]/\\w+/)[$#{%"']`,
  ].join('|'),
);

/** The holes of format strings and routers: `{id}`, `%s`, `:id`, `$id` and `<id>`. */
const FORMAT_HOLE = /\{[^{}/]{0,80}\}|%(?:\d\$|\(\w+\))?[sdv]|(?<=\/):\w+|\$\w+|<\w+>/g;
const PATH_WORD = /(path|url|uri|endpoint|route|suffix|resource|rest|api|base|link|href|next|action)s?\W*$/i;
const ID_WORD = /(id|key|name|slug|number|workspace|repo(sitory)?|hash|sha|query|params|qs)s?(\W|$)/i;

export interface ApiPath {
  product: Product;
  segments: string[];
  /** It ends in a hole whose name does not say that it is one value. */
  mayContinue: boolean;
}

/** `product` is given where the client has only one, and then any text is a path of it. */
export function apiPathIn(url: string, product?: Product): ApiPath | undefined {
  let lastHole = '';
  const masked = url.trim().replace(PLACEHOLDER, mask).replace(FORMAT_HOLE, mask);
  function mask(hole: string): string {
    lastHole = hole;
    return PATH_WORD.test(hole) ? PATH_HOLE : SEGMENT_HOLE;
  }
  const [path = ''] = masked.split(/[?#]/);
  const mayContinue = path === masked && path.endsWith(SEGMENT_HOLE) && !ID_WORD.test(lastHole);
  for (const row of STARTS.filter((candidate) => (product ?? candidate.product) === candidate.product)) {
    const found = row.pattern.exec(path);
    if (found)
      return {
        product: row.product,
        segments: split(row.start + path.slice(found.index + found[0].length)),
        mayContinue,
      };
  }
  if (!product) return undefined;
  // Whatever stands first may hold the start of the path.
  const rest = path.replace(/^\w+:\/\/[^/]*|^\/?2\.0/, '').replace(new RegExp(`^/?${SEGMENT_HOLE}`), PATH_HOLE);
  return { product, segments: split(rest), mayContinue };
}

function split(path: string): string[] {
  return path.replaceAll(PATH_HOLE, `/${PATH_HOLE}/`).split('/').filter(Boolean);
}
