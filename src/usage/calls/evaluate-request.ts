// Works out the URL and the method of one request, given the calls that lead to it.
import type { SyntaxNode } from '@lezer/common';
import { unique, uniqueBy } from '../../model/lists.ts';
import { BASE_URL_OPTIONS } from '../../platforms/clients.ts';
import { type Binding, type Context, within } from '../../syntax/evaluate/context.ts';
import type { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import { type Expression, literalOf, memberAt } from '../../syntax/evaluate/expression.ts';
import { programOf } from '../../syntax/evaluate/program.ts';
import { isEmpty, isTextual, options, textsAt, type Value } from '../../syntax/tree.ts';
import { outermostFunction } from './function-names.ts';
import { isLinkFromReply } from './reply-links.ts';
import type { HttpRequest } from './requests.ts';

/** The URL of a request of which nothing is known. */
const ANY_PATH = '${path}';

const METHOD = /^(GET|POST|PUT|PATCH|DELETE|HEAD)$/i;
const URL_OPTIONS = ['url', 'uri', 'path'];
/** Node's `https.request` takes the host apart from the path. */
const HOST_OPTIONS = ['hostname', 'host'];
const BASIC_AUTHORIZATION = [
  ['headers', 'Authorization'],
  ['headers', 'authorization'],
];

export interface EvaluatedRequest {
  /** With placeholders for what is not known. None when these calls do not lead to the request. */
  urls: { text: string; line: number }[];
  /** Absent when it may be any. */
  methods?: string[];
  /** It always sends a user's own name and password or token, so it has none of the app's scopes. */
  hasOwnLogin: boolean;
  /** The functions whose arguments decide the URL, and those whose arguments decide the method. */
  decidedBy: { url: SyntaxNode[]; method: SyntaxNode[] };
  /** Equal for two chains of calls that have worked out the same, and that wait for the same arguments. */
  state: string;
  /** The string literals that the URL is made of. */
  strings: SyntaxNode[];
}

export const UNKNOWN_REQUEST: EvaluatedRequest = {
  urls: [{ text: ANY_PATH, line: 0 }],
  hasOwnLogin: false,
  decidedBy: { url: [], method: [] },
  state: '',
  strings: [],
};

/** The first binding is of the function that holds the request, and each later one of a function that calls that. */
export function evaluateRequest(request: HttpRequest, bindings: Binding[], evaluator: Evaluator): EvaluatedRequest {
  const { unknowns } = evaluator;
  const frame = bindings.reduceRight((caller, binding) => within(binding, caller), evaluator.top.frame);
  // No object has this key, so nothing inside one is worked out.
  const context: Context = { ...evaluator.top, focus: [''], frame };
  const valuesOf = (expressions: Expression[]): Value[] =>
    expressions
      .flatMap((expression) => options(evaluator.evaluate(expression, context)))
      .filter((value) => !isEmpty(value));
  const isWhollyUnknown = (value: Value): boolean => !isTextual(value) || unknowns.holesIn(value)[0] === value;
  const unknownParts = (values: Value[]): Value[] => values.flatMap((value) => unknowns.holesIn(value));
  const functionsBehind = (values: Value[]): SyntaxNode[] =>
    unknownParts(values).flatMap((hole) => unknowns.traitsOf(hole).parametersOf ?? []);

  const { target, client } = request;
  const strings: SyntaxNode[] = [];
  unknowns.watchStrings((node) => strings.push(node));
  const isObject = valuesOf([target]).some(({ type }) => type === 'map');
  const written = valuesOf(isObject ? membersOf([target], URL_OPTIONS) : [target]);
  const [host, otherHost] = valuesOf(isObject ? membersOf([target], HOST_OPTIONS) : []);
  const origin = host?.type === 'text' && !otherHost ? `https://${host.value}/` : undefined;
  const base = client === 'forge' ? '' : (origin ?? baseUrlOf(valuesOf([request.call.callee]), evaluator));
  unknowns.watchStrings(undefined);

  // A lone argument of which nothing is known may be the options, with the method in them.
  const mayBeOptions = client !== 'forge' && request.options.length === 0 && written.some(isWhollyUnknown);
  const holders = [...(isObject || mayBeOptions ? [target] : []), ...request.options];
  const methodOptions = client === 'forge' ? ['method'] : ['method', 'type'];
  const methodSources = request.method ? [request.method] : membersOf(holders, methodOptions);
  const given = request.isMethodIgnored ? [] : valuesOf(methodSources);
  const methods = request.isMethodIgnored ? undefined : given.length > 0 ? methodsOf(given) : ['GET'];
  const chosen = request.isMethodIgnored ? [] : valuesOf(methodSwitchOf(request));
  const isNotChosen = methods && chosen.length > 0 && methodsOf(chosen)?.every((method) => !methods.includes(method));

  const logins =
    client === 'forge'
      ? []
      : holders.flatMap((holder) => BASIC_AUTHORIZATION.map((path) => memberAt(holder, path, holder.node)));
  const paths = written.filter((value) => methods?.join() !== 'GET' || !isLinkFromReply(value, evaluator));
  const urls = paths.map((value) => {
    const text = isTextual(value) && !isWhollyUnknown(value) ? value.value : ANY_PATH;
    return { text: /^https?:/.test(text) ? text : base + text, line: value.line };
  });
  const all = [...written, ...given, ...chosen];
  const awaited = unknownParts(all).map((hole) => {
    const { origin } = unknowns.traitsOf(hole);
    return origin ? [origin.root, ...origin.steps.filter((step) => typeof step === 'string')] : hole.line;
  });
  return {
    urls: isNotChosen
      ? []
      : written.length > 0
        ? uniqueBy(urls, ({ text }) => text)
        : [{ text: base + ANY_PATH, line: 0 }],
    methods,
    hasOwnLogin: logins.some((header) => options(evaluator.evaluate(header, context)).every(isBasicAuthorization)),
    decidedBy: { url: functionsBehind(paths), method: functionsBehind([...given, ...chosen]) },
    state: JSON.stringify([all.map((value) => (isTextual(value) ? value.value : value.type)), awaited]),
    strings,
  };
}

function isBasicAuthorization(header: Value): boolean {
  return isTextual(header) && header.value.startsWith('Basic ');
}

function membersOf(objects: Expression[], keys: string[]): Expression[] {
  return objects.flatMap((object) => keys.map((key) => memberAt(object, [key], object.node)));
}

function methodsOf(values: Value[]): string[] | undefined {
  const methods = unique(values.map((value) => (value.type === 'text' ? value.value.toUpperCase() : '')));
  return methods.every((method) => METHOD.test(method)) ? methods : undefined;
}

/** The variable by which a wrapper picks one request for each method: `switch (method)`, or `method === 'GET'`. */
function methodSwitchOf({ call, method }: HttpRequest): Expression[] {
  const program = programOf(call.node);
  const fn = method?.kind === 'string' ? outermostFunction(call.node) : undefined;
  let tested: SyntaxNode | null | undefined;
  fn?.cursor().iterate(({ name, node }) => {
    if (tested || name !== 'String' || !METHOD.test(literalOf(program.lower(node)) ?? '')) return;
    const { parent } = node;
    if (parent?.name === 'CaseLabel') tested = parent.parent?.prevSibling?.firstChild?.nextSibling;
    else if (parent?.getChild('CompareOp')) tested = parent.firstChild;
  });
  // `method.toUpperCase()` is chosen by `method`.
  const expression = tested ? program.lower(tested) : undefined;
  const isRecased = expression?.kind === 'call' && expression.callee.kind === 'member';
  return expression ? [isRecased && expression.callee.kind === 'member' ? expression.callee.object : expression] : [];
}

/** What a client such as `axios.create({ baseURL })` puts before every path. */
function baseUrlOf(callees: Value[], evaluator: Evaluator): string {
  const steps = callees.flatMap((callee) => evaluator.unknowns.traitsOf(callee).origin?.steps ?? []);
  const [base] = steps.flatMap((step) => {
    const settings = typeof step === 'string' ? undefined : step.call.args[0];
    if (typeof step === 'string' || !settings) return [];
    return BASE_URL_OPTIONS.flatMap((key) => {
      const value = evaluator.evaluate(settings, { ...step.context, focus: [key] });
      return value.type === 'map' ? textsAt(value, key) : [];
    });
  });
  return base ? `${base.value}/` : '';
}
