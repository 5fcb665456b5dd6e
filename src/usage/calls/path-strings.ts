// The fallback for code that is not traced: finds the paths of Atlassian's APIs in the text of any language, each with
// the method that the lines around it suggest.
import { API_PATH } from '../operations/api-paths.ts';

export interface PathString {
  offset: number;
  /** Where the string itself stands, when `offset` is a use of the constant that holds it. */
  source: number;
  url: string;
  method?: string;
  /** It is handed straight to a client's function for that method, so it is used with no other. */
  isMethodKnown?: boolean;
  /** More may be joined to it elsewhere. */
  mayBeContinued: boolean;
  /** The app serves this path itself. A proxy would call it too, so it leaves a doubt and shows no use. */
  isOwnRoute?: boolean;
}

/** Fits the code before the path of a route, as in Express's `app.get(` and Flask's `@app.route(`. */
export const ROUTE_DEFINITION = /\b(app|router)\.(get|post|put|patch|delete|all|use|route)\(\s*$/;

const QUOTE = /["'`]/;
/** What goes on from a string: `+ key + "/comment"`, and PHP's `. $key`. */
const JOINED = /^\s*(?:\+|\.(?=\s|\$))\s*(?:(["'`])([^"'`\n]*)\1|([\w$@.>-]+(?:\([^()\n]*\)|\[[^\]\n]*\])*))/;
const ASSIGNED = /([A-Za-z_]\w{2,})\s*(?::\s*\w+\s*)?:?=\s*[\w$]*$/;
const HOLDER = /\b(\w{1,80}) :?= /;
const LOGGING =
  /\b(console|log(ger|ging)?|LOG(GER)?)\s*\.\s*\w+\s*\([^()]*$|\b(Error|Exception|print(ln|f)?)\s*\([^()]*$/;
/** `POST`, `.postForObject`, `"post"`, Ruby's `:post`, and `del(`. */
const VERB = new RegExp(
  [
    /\b(GET|POST|PUT|PATCH|DELETE)\b/,
    /(?:\.|::|->|Http|Method)([gG]et|[pP]ost|[pP]ut|[pP]atch|[dD]elete)(?:For\w+|As\w+|Async|_?[jJ]son|_with_jwt)?\b(?!\s*\(["']\w+["'])/,
    /["':](get|post|put|patch|delete)["',]/,
    /\b(del)\(/,
  ]
    .map(({ source }) => source)
    .join('|'),
);
/** Not any `get(`, which may as well build a URL. */
const DIRECT_GET =
  /(\.getFor(Object|Entity)|\b(requests|httpx|HTTParty|RestClient|Faraday)\.get)\(([\w.]+ \+ )?f?["'][^"']*$/;
/** `"self": "https://…"` in a sample of what the API answers. */
const LINK_IN_DATA = /\b(self|iconUrl|avatarUrl|thumbnail|content|nextPage|\d+x\d+)["']?\s*:\s*["']https?:\S*$/;
/** A URL that ends with an API's version. */
const API_BASE = /(\/[23]|latest|\d\.0|\/api|v2)\/?$/;
const RELATIVE_PATH = /["'`}]\/[a-z][\w-]+(?:\/[^\s"'`]*)?(?=["'`?])/g;
/** The lines around a path in which its method is looked for. */
const [LINES_BEFORE, LINES_AFTER] = [2, 6];
const MAX_USES = 50;

/** `code` is without comments. */
export function* pathStrings(code: string): Generator<PathString> {
  let base: string | undefined;
  const pattern = new RegExp(API_PATH, 'g');
  for (let match = pattern.exec(code); match; match = pattern.exec(code)) {
    const before =
      code
        .slice(Math.max(0, match.index - 300), match.index)
        .split('\n')
        .at(-1) ?? '';
    const lead = /[^\s"'`]*$/.exec(before)?.[0] ?? '';
    const start = match.index - lead.length;
    const { url, end } = urlFrom(code, start);
    pattern.lastIndex = Math.max(end, pattern.lastIndex);
    const statement = before.slice(0, before.search(QUOTE) < 0 ? undefined : before.search(QUOTE));
    if (LOGGING.test(statement) || LINK_IN_DATA.test(before)) continue;
    const name = ASSIGNED.exec(statement)?.[1];
    const isConstant =
      name !== undefined && (/^[A-Z][A-Z\d_]+$/.test(name) || /\b(private|static|final)\b/.test(statement));
    const uses = isConstant
      ? usesOf(name, code).filter((offset) => offset < start - before.length || offset > end)
      : [];
    const mayBeContinued = name !== undefined || url.endsWith('/');
    for (const offset of uses.length > 0 ? uses : [start]) {
      const more = offset === start ? '' : afterName(code, offset + (name?.length ?? 0));
      if (offset === start && API_BASE.test(url)) base ??= url;
      yield {
        offset,
        source: start,
        url: url + more,
        method: methodNear(code, offset),
        mayBeContinued,
        isMethodKnown: offset === start && DIRECT_GET.test(before),
        isOwnRoute: ROUTE_DEFINITION.test(statement),
      };
    }
  }
  if (base !== undefined) yield* pathsAfter(base, code);
}

/** The rest of a string, and what is joined to it. Anything that is not written out becomes a placeholder. */
function urlFrom(code: string, start: number): { url: string; end: number } {
  const [inside = ''] = /^(?:[$#]?\{[^{}\n]{0,200}\}|[^\s"'`<>)])*/.exec(code.slice(start, start + 1000)) ?? [];
  const end = start + inside.length;
  return { url: inside + (QUOTE.test(code.charAt(end)) ? joinedTo(code, end + 1) : ''), end };
}

function joinedTo(code: string, from: number): string {
  const found = JOINED.exec(code.slice(from, from + 400));
  return found ? (found[2] ?? `\${${found[3]?.replace(/[{}]/g, '')}}`) + joinedTo(code, from + found[0].length) : '';
}

/** What follows a constant, inside a string (`"$BASE/issue"`) or joined to it. */
function afterName(code: string, from: number): string {
  const isInside = /^\}?[/$]/.test(code.slice(from, from + 2));
  return isInside ? urlFrom(code, from + Number(code[from] === '}')).url : joinedTo(code, from);
}

/** Ruby's `:NAME` only names the constant. */
function usesOf(name: string, code: string): number[] {
  return [...code.matchAll(new RegExp(`(?<!\\w| :)${name}\\b`, 'g'))].slice(0, MAX_USES).map(({ index }) => index);
}

/** Where a file holds only the start of an API's paths, its other strings that look like a path may go on from that. */
function* pathsAfter(base: string, code: string): Generator<PathString> {
  for (const { index } of code.matchAll(RELATIVE_PATH)) {
    const offset = index + 1;
    const { url } = urlFrom(code, offset);
    if (!API_PATH.test(url))
      yield { offset, source: offset, url: base + url, method: methodNear(code, offset), mayBeContinued: false };
  }
}

/** Looks on the path's own line, then on open lines above it, then below it up to the next function. */
function methodNear(code: string, offset: number): string | undefined {
  const before = code.slice(Math.max(0, offset - 400), offset).split('\n');
  const after = code.slice(offset, offset + 2000).split('\n');
  const own = `${before.pop()}${after.shift()}`;
  const isOpen = (line: string): boolean => /[(,{]\s*$/.test(line);
  const earlier = before.slice(-LINES_BEFORE).reverse();
  const nextFunction = after.findIndex((line) => /^\s*(def|fun|func|function|public|private)\b/.test(line));
  const rest = after.slice(0, nextFunction < 0 ? undefined : nextFunction);
  const holder = HOLDER.exec(own)?.[1] ?? /(\w+) = \{\s*$/.exec(earlier[0] ?? '')?.[1];
  const handover = holder && new RegExp(`[(,] ?${holder}[,)]`);
  const lines = [
    own,
    ...earlier.filter((line) => isOpen(line) || /\bmethod\s*:?=/i.test(line)),
    ...rest.slice(0, LINES_AFTER),
    // Further on, only the first call that is given the variable which holds the path.
    (handover && rest.find((line) => handover.test(line))) ?? '',
  ];
  const [found] = lines.flatMap((line) => VERB.exec(line)?.slice(1).filter(Boolean) ?? []);
  return found === 'del' ? 'DELETE' : found?.toUpperCase();
}
