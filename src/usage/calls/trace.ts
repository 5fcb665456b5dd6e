// Works out the path and the method of a request, going up through the functions that wrap it until they are known.
import type { SyntaxNode } from '@lezer/common';
import type { Product } from '../../platforms/signs.ts';
import type { Binding } from '../../syntax/evaluate/context.ts';
import { Evaluator, type Settings } from '../../syntax/evaluate/evaluate.ts';
import { type Call, calleeOf } from '../../syntax/evaluate/expression.ts';
import { isSameNode, programOf } from '../../syntax/evaluate/program.ts';
import { enclosing } from '../../syntax/languages/language.ts';
import { attempt, Unreadable } from '../../syntax/limits.ts';
import { splitPosition, textOfLine } from '../../syntax/lines.ts';
import { options } from '../../syntax/tree.ts';
import type { Codebase } from '../ownership/codebase.ts';
import { ANY_PATH, ask } from './ask.ts';
import { mentionsOf, nameOf } from './callers.ts';
import type { Request } from './clients.ts';

const MAX_WRAPPERS = 6;
/** The ways to one request that are followed. */
const MAX_ROUTES = 2000;
/** With this many files parsed, no more are parsed only to learn whether a path goes on. */
const MAX_PARSED = 150;
/** An object that is worth taking for the owner of a method, when only the method's name says so. */
const CLIENT_LIKE = /client|api|http|jira|confluence|bitbucket|service|rest|request|this|props/i;

/** One way in which a request is made, at the call that says what it asks for. */
export interface Site {
  client: Request['client'];
  product?: Product;
  /** The outermost call that was needed to tell it. */
  node: SyntaxNode;
  file: string;
  line: number;
  /** With placeholders for what is not known. */
  url: string;
  /** Absent when it may be any. */
  methods?: string[];
  /** Every step to it was followed, and none is a guess. */
  isSure: boolean;
}

/** Whether a URL says enough. One that `may go on` is an operation's path, and ends in a hole that could hold more. */
export type Settlement = 'settled' | 'may go on' | 'open';

interface Route {
  bindings: Binding[];
  isSure: boolean;
}

export class Tracer {
  /** The strings that a request's URL was made of. */
  readonly consumed: SyntaxNode[] = [];
  private readonly codebase: Codebase;
  private readonly settlementOf: (url: string, site: Omit<Site, 'url'>) => Settlement;

  constructor(codebase: Codebase, settlementOf: Tracer['settlementOf']) {
    this.codebase = codebase;
    this.settlementOf = settlementOf;
  }

  async sitesOf(request: Request): Promise<Site[]> {
    const sites: Site[] = [];
    const routes: Route[] = [{ bindings: [], isSure: true }];
    for (const route of routes) {
      const { bindings, isSure } = route;
      const asked = await this.evaluated((evaluator) => ask(request, bindings, evaluator));
      const { urls = [{ text: ANY_PATH, line: 0 }], methods, open, strings = [] } = asked ?? {};
      this.consumed.push(...strings);
      const calls = [request.call, ...bindings.map(({ call }) => call)].map(({ node }) => node);
      const common = {
        client: request.client,
        product: request.product,
        node: calls.at(-1) ?? request.call.node,
        methods,
      };
      // Of several URLs or methods, one may be all that is ever taken.
      const isOne = urls.length === 1 && methods?.length === 1;
      const here = urls.map(
        ({ text, line }): Site => ({ ...common, ...this.placeOf(line, calls), url: text, isSure: isSure && isOne }),
      );
      const states = here.map((site) => this.settlementOf(site.url, site));
      const isSpent = !states.includes('open') && this.codebase.imports.loaded.size > MAX_PARSED;
      const lacksUrl = !isSpent && states.some((state) => state !== 'settled');
      const longer = here.filter((_, index) => isSpent && states[index] === 'may go on');
      sites.push(...longer.map((site) => ({ ...site, url: `${site.url}/${ANY_PATH}`, isSure: false })));
      const [fn] = [...(lacksUrl ? (open?.url ?? []) : []), ...(open?.method ?? [])];
      const canGoOn = fn && bindings.length < MAX_WRAPPERS && routes.length < MAX_ROUTES;
      const { callers = [], isOpen = true } = canGoOn ? await this.callersOf(fn, route) : {};
      routes.push(...callers);
      if (isOpen) sites.push(...here);
    }
    return sites;
  }

  private async evaluated<T>(evaluate: (evaluator: Evaluator) => T): Promise<T | undefined> {
    const { imports } = this.codebase;
    const settings: Settings = {
      isExact: true,
      isOverridden: (type, member) => this.codebase.isOverridden(type, member),
    };
    const result = await imports.settle(() => attempt(() => evaluate(new Evaluator(imports, settings))));
    return result instanceof Unreadable ? undefined : result;
  }

  /** `isOpen` says that it may also be called in ways that were not found. */
  private async callersOf(fn: SyntaxNode, { bindings, isSure }: Route): Promise<{ callers: Route[]; isOpen: boolean }> {
    const name = nameOf(fn);
    if (!name || name === 'constructor') return { callers: [], isOpen: true };
    const { calls, others } = await mentionsOf(fn, name, this.codebase);
    const callers: Route[] = [];
    for (const call of calls) {
      // A function that calls itself for the next page asks for nothing new.
      const isInside = programOf(call.node) === programOf(fn) && fn.from <= call.node.from && call.node.to <= fn.to;
      const verdict = isInside ? 'no' : await this.calls(call, fn);
      if (verdict !== 'no')
        callers.push({ bindings: [...bindings, { fn, call }], isSure: isSure && verdict === 'yes' });
    }
    const home = programOf(fn);
    const escapes = others.some((node) => programOf(node) === home || node.name === 'VariableName');
    return { callers, isOpen: callers.length === 0 || escapes || this.codebase.isCalledFromUnparsed(name) };
  }

  private async calls(call: Call, fn: SyntaxNode): Promise<'yes' | 'maybe' | 'no'> {
    const traits = await this.evaluated((evaluator) =>
      options(evaluator.evaluate(call.callee)).map((value) => evaluator.unknowns.traitsOf(value)),
    );
    if (traits?.some((each) => each.fn && isSameNode(each.fn, fn))) return 'yes';
    const { receiver } = calleeOf(call);
    const isAnother = traits?.every((each) => each.fn || (each.origin?.isPackage && !/^[.@~#]/.test(each.origin.root)));
    const isPlausible =
      !receiver || calleeOf(call).name.length > 6 || CLIENT_LIKE.test(programOf(receiver.node).text(receiver.node));
    return !isAnother && isPlausible ? 'maybe' : 'no';
  }

  /** The line on which the path is written, if that is in a function that makes one of the calls. Else the last call. */
  private placeOf(written: number, calls: SyntaxNode[]): Pick<Site, 'file' | 'line'> {
    const { fileIndex, position } = splitPosition(written);
    const file = this.codebase.imports.paths[fileIndex] ?? '';
    const isNear = calls.some((node) => {
      const { path, lineAt } = programOf(node);
      const fn = enclosing(node, ['FunctionDeclaration', 'FunctionExpression', 'ArrowFunction', 'MethodDeclaration']);
      return path === file && lineAt(fn.parent ? fn.from : node.from) <= position && position <= lineAt(node.to);
    });
    const last = calls.at(-1);
    return (isNear && (calls.length === 1 || this.hasPath(file, position))) || !last
      ? { file, line: position }
      : { file: programOf(last).path, line: programOf(last).lineAt(last.from) };
  }

  /** A line on which a wrapper only adds a query has no part of the path. */
  private hasPath(file: string, line: number): boolean {
    const text = textOfLine(this.codebase.own.get(file)?.text, line);
    return text === undefined || /\/\w/.test(text);
  }
}
