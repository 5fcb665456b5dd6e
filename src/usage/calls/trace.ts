// Follows a request up through the functions that wrap it, until its URL and its method are known.
import type { SyntaxNode } from '@lezer/common';
import type { Confidence } from '../../model/confidence.ts';
import type { Binding } from '../../syntax/evaluate/context.ts';
import { type Call, calleeOf, type Expression } from '../../syntax/evaluate/expression.ts';
import { encloses, globalIdOf, isSameNode, programOf } from '../../syntax/evaluate/program.ts';
import type { Traits } from '../../syntax/evaluate/unknowns.ts';
import { enclosing } from '../../syntax/languages/language.ts';
import { splitPosition, textOfLine } from '../../syntax/lines.ts';
import { options, PLACEHOLDER } from '../../syntax/tree.ts';
import { type EvaluatedRequest, evaluateRequest, UNKNOWN_REQUEST } from './evaluate-request.ts';
import { containerOf, expressionAt, FUNCTIONS, nameOf } from './function-names.ts';
import type { References } from './references.ts';
import { CLIENT_NAME, type HttpRequest } from './requests.ts';
import type { AppScripts } from './scripts.ts';

const MAX_WRAPPERS = 12;
/** A method with a name of this length is taken to be the one that is meant, whatever object it is called on. */
const DISTINCT_NAME_LENGTH = 7;

/** One way in which a request is made. */
export interface RequestSite extends Pick<EvaluatedRequest, 'methods' | 'hasOwnLogin' | 'strings'> {
  /** The outermost call that was needed to work it out. */
  node: SyntaxNode;
  /** The URLs that it may have, with placeholders for what is not known, each where its path is written. */
  urls: { text: string; file: string; line: number }[];
  /** `likely` when a call on the way to it was matched by its name alone. */
  confidence: Confidence;
}

/** How much a URL tells. `partly` is enough to use, though a caller may add to it. */
export type UrlKnowledge = 'fully' | 'partly' | 'too little';

/** The calls that lead to a request, from the function that holds it outwards. */
interface CallChain {
  bindings: Binding[];
  confidence: Confidence;
}

interface Callers {
  found: { call: Call; confidence: Confidence }[];
  /** Whether there are callers beside those: `none` says that nothing at all refers to the function. */
  others: 'none' | 'not likely' | 'likely';
}

export class Tracer {
  private readonly scripts: AppScripts;
  private readonly references: References;
  private readonly callers = new Map<string, Callers>();

  constructor(scripts: AppScripts, references: References) {
    this.scripts = scripts;
    this.references = references;
  }

  /** `howKnown` says what the caller wants of a URL, and so when to stop. A wrapper that nothing calls gives no URL. */
  async *sitesOf(
    request: HttpRequest,
    howKnown: (url: string, methods: string[] | undefined) => UrlKnowledge,
  ): AsyncGenerator<RequestSite> {
    const chains: CallChain[] = [{ bindings: [], confidence: 'certain' }];
    const followed = new Set<string>();
    for (const chain of chains) {
      const { bindings, confidence } = chain;
      const evaluated =
        (await this.scripts.evaluate((evaluator) => evaluateRequest(request, bindings, evaluator))) ?? UNKNOWN_REQUEST;
      const { urls, methods, decidedBy, state } = evaluated;
      const knowledge = urls.map(({ text }) => howKnown(text, methods));
      const lacksUrl = knowledge.some((each) => each !== 'fully');
      const [fn] = urls.length === 0 ? [] : [...(lacksUrl ? decidedBy.url : []), ...decidedBy.method];
      if (!fn || bindings.length >= MAX_WRAPPERS) {
        yield this.siteOf(request, chain, evaluated);
        continue;
      }
      // Another chain that came to this function with the same question has the same answers.
      const question = [globalIdOf(fn), confidence, state].join('\n');
      if (followed.has(question)) continue;
      followed.add(question);

      const { found, others } = await this.callersOf(fn);
      for (const { call, confidence: own } of found)
        chains.push({ bindings: [...bindings, { fn, call }], confidence: own === 'certain' ? confidence : own });
      if (others === 'not likely' && found.length > 0) continue;
      const isUnusedWrapper = others === 'none' && (!methods || knowledge.includes('too little'));
      yield this.siteOf(request, chain, isUnusedWrapper ? { ...evaluated, urls: [] } : evaluated);
    }
  }

  private async callersOf(fn: SyntaxNode): Promise<Callers> {
    const callers = this.callers.get(globalIdOf(fn)) ?? (await this.findCallers(fn));
    this.callers.set(globalIdOf(fn), callers);
    return callers;
  }

  private async findCallers(fn: SyntaxNode): Promise<Callers> {
    const references = await this.references.to(fn);
    const name = nameOf(fn) ?? '';
    if (!references || name === 'constructor') return { found: [], others: 'likely' };
    const { calls, handovers, containerUses, isNamedInUnparsedCode, isOffered } = references;
    const found: Callers['found'] = [];
    for (const call of calls) {
      // A function that calls itself for the next page asks for nothing new.
      const isInside = programOf(call.node) === programOf(fn) && encloses(fn, call.node);
      const confidence = isInside ? undefined : await this.confidenceThatItCalls(call, fn);
      if (confidence) found.push({ call, confidence });
    }
    if (isNamedInUnparsedCode) return { found, others: 'likely' };
    for (const node of handovers) {
      // A member of the same name in another file is mostly another object's, so it must be shown to be this one.
      const isMemberElsewhere = node.name !== 'VariableName' && programOf(node) !== programOf(fn);
      const values = isMemberElsewhere ? await this.traitsOf(programOf(node).lower(expressionAt(node))) : [{ fn }];
      if (values?.some((value) => value.fn && isSameNode(value.fn, fn))) return { found, others: 'likely' };
    }
    const isReferredTo = isOffered || [calls, handovers, containerUses].some(({ length }) => length > 0);
    return { found, others: isReferredTo || this.mayBeLookedUp(fn, name) ? 'not likely' : 'none' };
  }

  /** `client[method](path)` calls a member whose name stands in a string. */
  private mayBeLookedUp(fn: SyntaxNode, name: string): boolean {
    const hasString = (word: string): boolean =>
      this.scripts.filesWithText(word).some(({ facts }) => facts.strings.some(({ value }) => value === word));
    return containerOf(fn) !== undefined && [name, name.toUpperCase()].some(hasString);
  }

  /** Nothing when the call is of something else with the same name. */
  private async confidenceThatItCalls(call: Call, fn: SyntaxNode): Promise<Confidence | undefined> {
    const callees = await this.traitsOf(call.callee);
    if (callees?.some((callee) => callee.fn && isSameNode(callee.fn, fn))) return 'certain';
    const isAnother = callees?.every(({ fn, origin }) => fn || (origin?.isPackage && !/^[.@~#]/.test(origin.root)));
    const { name, receiver } = calleeOf(call);
    const object = receiver && programOf(receiver.node).text(receiver.node);
    const isPlausible =
      !object || name.length >= DISTINCT_NAME_LENGTH || CLIENT_NAME.test(object) || /\b(this|props)\b/.test(object);
    return !isAnother && isPlausible ? 'likely' : undefined;
  }

  /** What is known of each value that an expression may have. */
  private traitsOf(expression: Expression): Promise<Traits[] | undefined> {
    return this.scripts.evaluate((evaluator) =>
      options(evaluator.evaluate(expression)).map((value) => evaluator.unknowns.traitsOf(value)),
    );
  }

  private siteOf(request: HttpRequest, { bindings, confidence }: CallChain, evaluated: EvaluatedRequest): RequestSite {
    const calls = [request.call, ...bindings.map(({ call }) => call)].map(({ node }) => node);
    const node = calls.at(-1) ?? request.call.node;
    const { path, lineAt } = programOf(node);
    const urls = evaluated.urls.map(({ text, line }) => ({
      text,
      ...(this.placeOfPath(text, line, calls) ?? { file: path, line: lineAt(node.from) }),
    }));
    const { methods, hasOwnLogin, strings } = evaluated;
    return { node, urls, methods, hasOwnLogin, strings, confidence };
  }

  /** The line on which a path is written, if that is in a function that makes one of the calls. */
  private placeOfPath(url: string, written: number, calls: SyntaxNode[]): { file: string; line: number } | undefined {
    const { fileIndex, position: line } = splitPosition(written);
    const file = this.scripts.codebase.loader.paths[fileIndex] ?? '';
    const isNear = calls.some((node) => {
      const { path, lineAt } = programOf(node);
      const fn = enclosing(node, FUNCTIONS);
      return path === file && lineAt(fn.parent ? fn.from : node.from) <= line && line <= lineAt(node.to);
    });
    // A line on which a wrapper only adds a base or a query does not say what is called.
    const [path = ''] = url.replace(PLACEHOLDER, '').split('?');
    const lastSegment = path.split('/').findLast(Boolean) ?? '/';
    const hasPath = (): boolean => textOfLine(this.scripts.fileAt(file)?.text, line)?.includes(lastSegment) ?? true;
    return isNear && (calls.length === 1 || hasPath()) ? { file, line } : undefined;
  }
}
