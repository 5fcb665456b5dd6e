// Works out what one request asks for, given the calls that lead to it.
import type { SyntaxNode } from '@lezer/common';
import { unique } from '../../model/lists.ts';
import { type Binding, type Context, within } from '../../syntax/evaluate/context.ts';
import type { Evaluator } from '../../syntax/evaluate/evaluate.ts';
import type { Expression } from '../../syntax/evaluate/expression.ts';
import { programOf } from '../../syntax/evaluate/program.ts';
import { isEmpty, isTextual, options, textsAt, type Value } from '../../syntax/tree.ts';
import { addressIn } from '../operations/addresses.ts';
import { outermostFunction } from './callers.ts';
import { methodsIn, type Request, urlsIn } from './clients.ts';

export const ANY_PATH = '${path}';

const METHOD = /^(GET|POST|PUT|PATCH|DELETE|HEAD)$/;
/** `switch (method) { case 'GET'` and `method === 'GET'`. */
const CHOICE_OF_METHOD =
  /(?:switch ?\((\w+)[^{]{0,30}\{\s*case|(\w+)(?:\.to\w+Case\(\))? ===?) ['"](?:get|post|put|patch|delete)['"]/di;

export interface Asked {
  /** None when the request is not made on this way to it. */
  urls: { text: string; line: number }[];
  /** Absent when it may be any. */
  methods?: string[];
  /** The functions whose callers decide the URL, and the method. */
  open: { url: SyntaxNode[]; method: SyntaxNode[] };
  /** The strings that the URL is made of. */
  strings: SyntaxNode[];
}

/** The first binding is of the function that holds the request, and each later one of a function that calls that. */
export function ask(request: Request, bindings: Binding[], evaluator: Evaluator): Asked {
  const { unknowns } = evaluator;
  const frame = bindings.reduceRight((caller, binding) => within(binding, caller), evaluator.top.frame);
  // No object has this key, so nothing inside one is worked out.
  const context: Context = { focus: [''], frame };
  const valuesOf = (expressions: Expression[]): Value[] =>
    expressions
      .flatMap((expression) => options(evaluator.evaluate(expression, context)))
      .filter((value) => !isEmpty(value));
  const isWhollyUnknown = (value: Value): boolean => !isTextual(value) || unknowns.holesIn(value)[0] === value;
  const functionsIn = (values: Value[]): SyntaxNode[] =>
    values.flatMap((value) => unknowns.holesIn(value)).flatMap((hole) => unknowns.traitsOf(hole).parametersOf ?? []);

  // A function of the repository that is named like a client makes its own request, which is found there.
  const callees = request.client === 'forge' ? [] : valuesOf([request.call.callee]);
  if (callees.some((callee) => unknowns.traitsOf(callee).fn))
    return { urls: [], open: { url: [], method: [] }, strings: [] };

  const { target } = request;
  const strings: SyntaxNode[] = [];
  unknowns.watchStrings((node) => strings.push(node));
  const isObject = valuesOf([target]).some(({ type }) => type === 'map');
  const written = valuesOf(isObject ? urlsIn(target) : [target]);
  unknowns.watchStrings(undefined);

  // What is not known at all may be the options, with the method in them.
  const mayBeOptions = request.client !== 'forge' && !request.options && written.some(isWhollyUnknown);
  const holders = [isObject || mayBeOptions ? target : [], request.options ?? []].flat();
  const given = valuesOf(request.method ? [request.method] : holders.flatMap((holder) => methodsIn(holder, request)));
  const methods = given.length > 0 ? methodsOf(given) : ['GET'];
  const chosen = valuesOf(choiceOfMethod(request));
  const isPassedOver = methods && chosen.length > 0 && methodsOf(chosen)?.every((method) => !methods.includes(method));

  const base = baseUrlOf(callees, evaluator);
  const urls = written.map((value) => ({
    text: base + (isTextual(value) && !isWhollyUnknown(value) ? value.value : ANY_PATH),
    line: value.line,
  }));
  return {
    urls: isPassedOver ? [] : urls.concat(urls.length > 0 ? [] : { text: base + ANY_PATH, line: 0 }),
    methods,
    open: { url: functionsIn(written), method: functionsIn([...given, ...chosen]) },
    strings,
  };
}

function methodsOf(values: Value[]): string[] | undefined {
  const methods = unique(values.map((value) => (value.type === 'text' ? value.value.toUpperCase() : '')));
  return methods.every((method) => METHOD.test(method)) ? methods : undefined;
}

/** The variable by which a wrapper picks among several requests, one for each method. */
function choiceOfMethod({ call, method }: Request): Expression[] {
  const program = programOf(call.node);
  const start = outermostFunction(call.node);
  const found = method?.kind === 'string' && start ? CHOICE_OF_METHOD.exec(program.text(start)) : null;
  const [at] = found?.indices?.[1] ?? found?.indices?.[2] ?? [];
  return at === undefined || !start ? [] : [program.lower(program.top.resolveInner(start.from + at, 1))];
}

/** What `axios.create({ baseURL })` puts before every path. */
function baseUrlOf(callees: Value[], evaluator: Evaluator): string {
  const steps = callees.flatMap((callee) => evaluator.unknowns.traitsOf(callee).origin?.steps ?? []);
  const bases = steps.flatMap((step) => {
    const settings = typeof step === 'string' ? undefined : step.call.args[0];
    if (typeof step === 'string' || settings?.kind !== 'map') return [];
    const value = evaluator.evaluate(settings, { ...step.context, focus: [] });
    return ['baseURL', 'baseUrl', 'prefixUrl'].flatMap((key) => textsAt(value, key));
  });
  const base = bases.find(({ value }) => addressIn(value));
  return base ? `${base.value}/` : '';
}
