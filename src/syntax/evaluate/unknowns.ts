// Makes the values that cannot be worked out, the strings that have such parts, and the facts that depend on them.
import type { SyntaxNode } from '@lezer/common';
import { once } from '../../model/lazy.ts';
import { unique } from '../../model/lists.ts';
import type { Span } from '../../model/problem.ts';
import { clip, quote } from '../../model/text.ts';
import { and, type Condition, fact } from '../conditions.ts';
import { MAX_BYTES, tooExpansive } from '../limits.ts';
import { positionIn } from '../lines.ts';
import {
  casesOf,
  type Dynamic,
  descendants,
  fromCases,
  type Inputs,
  IS_CALLED,
  isEmpty,
  isTextual,
  lazyDynamic,
  literalsOf,
  type Node,
  PLACEHOLDER,
  text,
  type Value,
} from '../tree.ts';
import { namesOf } from './callers.ts';
import { type Context, type Frame, framesOf } from './context.ts';
import { type Call, literalOf } from './expression.ts';
import { type Fingerprint, Fingerprints, type Writes } from './fingerprint.ts';
import { programOf } from './program.ts';
import type { Sources } from './sources.ts';

/** A string with more spellings than this is unknown. */
const MAX_SPELLINGS = 32;

/** How a value is reached from a package, a parameter or an undeclared name: by keys and calls. */
export interface Origin {
  root: string;
  isPackage?: true;
  steps: (string | { call: Call; context: Context })[];
}

/** What is known of an unknown value. */
export interface Traits {
  /** It is this function. */
  fn?: SyntaxNode;
  /** The frame in which the function was made. */
  closure?: Frame;
  origin?: Origin;
  /** Names a value that is the same wherever it is read, such as `process.env.DEV`. */
  symbol?: string;
  /** It comes in as it is, through an import or a parameter. */
  isOutside?: true;
  /** The functions whose callers decide it. */
  parametersOf?: SyntaxNode[];
}

export class Unknowns {
  private readonly sources: Sources;
  private readonly fingerprints: Fingerprints;
  private readonly traits = new WeakMap<Value, Traits>();
  /** The unknown parts of each string. A value that is not here is unknown as a whole. */
  private readonly holes = new WeakMap<Value, Dynamic[]>();
  private watcher: ((node: SyntaxNode) => void) | undefined;
  private readonly facts = new Map<string, Condition>();
  private readonly ids = new Map<Value, number>();
  private readonly isComplete: (start: string) => boolean;

  constructor(sources: Sources, writes: Writes, isComplete: (start: string) => boolean = () => false) {
    this.isComplete = isComplete;
    this.sources = sources;
    this.fingerprints = new Fingerprints(sources, writes);
  }

  /** Tells a watcher of each string that is worked out from now on. */
  watchStrings(watcher: ((node: SyntaxNode) => void) | undefined): void {
    this.watcher = watcher;
  }

  lineOf(node: SyntaxNode): number {
    const { path, lineAt } = programOf(node);
    return positionIn(this.sources.indexOf(path), lineAt(node.from));
  }

  spanOf(node: SyntaxNode): Span {
    const index = this.sources.indexOf(programOf(node).path);
    return { from: positionIn(index, node.from), to: positionIn(index, node.to) };
  }

  /** The value of a node. It changes with the node, with the calls that lead to it, and with `others`. */
  at(node: SyntaxNode, context: Context, traits: Traits = {}, others: SyntaxNode[] = []): Dynamic {
    const { placeholder, reason } = wordingFor(node);
    const print = once(() => this.fingerprintOf([node, ...others], context.frame));
    const value = lazyDynamic(placeholder, this.lineOf(node), () => print().identity, { reason, inputs: print });
    this.traits.set(value, traits);
    return value;
  }

  /** What a key of an unknown value is, or what calling it gives. */
  from(source: Value, step: string | Call | undefined, node: SyntaxNode, context: Context): Dynamic {
    const { origin, isOutside, parametersOf, symbol } = this.traitsOf(source);
    const isKey = typeof step === 'string';
    const steps = origin && step && [...origin.steps, isKey ? step : { call: step, context }];
    return this.at(node, context, {
      origin: steps ? { ...origin, steps } : undefined,
      isOutside: isKey ? isOutside : undefined,
      parametersOf,
      symbol: symbol && step && symbolAfter(symbol, step),
    });
  }

  /** That something is true of some values. The same claim about the same values is the same fact. */
  factAbout(claim: string, ...values: Value[]): Condition {
    const idOf = (value: Value): number => this.ids.get(value) ?? this.ids.set(value, this.ids.size).size - 1;
    const key = JSON.stringify([claim, ...values.map((value) => this.symbolOf(value) ?? idOf(value))]);
    const identify = (): string =>
      JSON.stringify([claim, ...values.flatMap(descendants).map((value) => this.identityOf(value))]);
    const known = this.facts.get(key) ?? fact(identify);
    this.facts.set(key, known);
    return known;
  }

  /** That two values are equal, of which one at least is unknown. */
  equality(a: Value, b: Value): Condition {
    return a === b || (a.type === 'dynamic' ? this.factAbout('equals', a, b) : this.factAbout('equals', b, a));
  }

  /** A condition that the code decides in a way that is not followed. It stays the same while that code does. */
  uncertainty(claim: string, deciding: SyntaxNode[], { frame }: Pick<Context, 'frame'>): Condition {
    return fact(() => `${claim} ${this.fingerprintOf(deciding, frame).code}`);
  }

  /** That a function is called by code that is not followed. */
  factAboutCall(fn: SyntaxNode, deciding: SyntaxNode[]): Condition {
    return fact(() => `${IS_CALLED} ${namesOf(fn)} ${this.fingerprints.of(deciding).code}`);
  }

  traitsOf(value: Value): Traits {
    return this.traits.get(value) ?? {};
  }

  /** The parts of a string that are unknown, or the value itself when all of it is. */
  holesIn(value: Value): Dynamic[] {
    return value.type === 'dynamic' ? (this.holes.get(value) ?? [value]) : [];
  }

  /** The text of a string, with placeholders for its unknown parts. */
  textOf(value: Node): string | undefined {
    return value.type !== 'choice' && isTextual(value) && !this.traits.has(value) ? value.value : undefined;
  }

  /** Text in which each placeholder keeps the identity of what it stands for, among `holes`. */
  string(value: string, line: number, node?: SyntaxNode, holes: Dynamic[] = []): Node {
    if (node) this.watcher?.(node);
    const plain = text(value, line, node && this.spanOf(node));
    if (plain.type === 'text') return plain;
    const shape = value.replace(PLACEHOLDER, '…');
    const inputs = (): Inputs => {
      const all = holes.map((hole) => hole.inputs?.() ?? { words: [], outside: [hole.value] });
      const own = holes.length > 0 ? shape : value;
      return {
        words: all.flatMap(({ words }) => words),
        outside: [own, ...all.flatMap(({ outside }) => outside)],
        literals: [{ value }, ...holes.flatMap(literalsOf)],
      };
    };
    const identity = (): string => unique([value, ...holes.map((hole) => hole.identity)]).join('\n');
    const reason = holes.find((hole) => hole.value === value)?.reason;
    const string = lazyDynamic(value, line, identity, { inputs, reason });
    this.holes.set(string, holes);
    return string;
  }

  concatenate(parts: Node[], node: SyntaxNode, context: Context): Node {
    if (/String/.test(node.name)) this.watcher?.(node);
    const line = this.lineOf(node);
    let spellings = [{ text: '', holes: [] as Dynamic[], line, when: true as Condition }];
    for (const part of parts) {
      const endings = casesOf(part).map(({ value, when }) => ({ ending: this.spell(value, node, context), when }));
      spellings = spellings
        .flatMap((start) =>
          this.isComplete(start.text)
            ? start
            : endings.map(({ ending, when }) => ({
                when: and(start.when, when),
                text: start.text + ending.value,
                holes: [...start.holes, ...this.holesIn(ending)],
                // The longest piece that is written out is the likeliest place of a change.
                line: ending.type === 'text' && ending.value.length > start.text.length ? ending.line : start.line,
              })),
        )
        .filter(({ when }) => when !== false);
      spellings = spellings.filter(
        ({ text }, index, all) => !this.isComplete(text) || all.findIndex((other) => other.text === text) === index,
      );
      if (spellings.length > MAX_SPELLINGS) return this.at(node, context);
      if (spellings.some((spelling) => spelling.text.length > MAX_BYTES)) throw tooExpansive('references', line);
    }
    return fromCases(
      spellings.map(({ text, line, holes, when }) => ({
        value: this.string(text, line, undefined, unique(holes)),
        when,
      })),
      line,
    );
  }

  /** The arguments of the calls that lead to the nodes have a say too, and so does the round of each loop. */
  private fingerprintOf(nodes: SyntaxNode[], frame: Frame): Fingerprint {
    const frames = [...framesOf(frame)];
    const args = frames.flatMap(({ binding }) => binding?.call.args ?? []).map(({ node }) => node);
    const print = this.fingerprints.of([...nodes, ...args]);
    return { ...print, code: [print.code, ...frames.flatMap(({ round }) => round ?? [])].join(' ') };
  }

  private symbolOf(value: Value): string | undefined {
    if (isEmpty(value)) return 'null';
    return value.type === 'text' || value.type === 'scalar' ? JSON.stringify(value.value) : this.traitsOf(value).symbol;
  }

  private identityOf(value: Value): string {
    if (value.type === 'map') return value.entries.map(({ key }) => key).join();
    return this.symbolOf(value) ?? (value.type === 'dynamic' ? (value.inputs?.().code ?? value.identity) : value.type);
  }

  private spell(value: Value, node: SyntaxNode, context: Context): Extract<Value, { type: 'text' | 'dynamic' }> {
    if (isTextual(value)) return value;
    const isNumber = value.type === 'scalar' && typeof value.value === 'number';
    return isNumber ? text(String(value.value), value.line) : this.at(node, context);
  }
}

const wordings = new WeakMap<SyntaxNode, { placeholder: string; reason: string }>();

/** How the unknown value of a node is shown. One node may give thousands of such values. */
function wordingFor(node: SyntaxNode): { placeholder: string; reason: string } {
  const known = wordings.get(node);
  if (known) return known;
  const written = programOf(node).slice(node.from, Math.min(node.to, node.from + 200));
  const code = clip(written.replace(/\s+/g, ' ').replaceAll('`', "'"), 60);
  const wording = {
    placeholder: `\${${code.replaceAll('"', "'").replace(/[{}\\]/g, '')}}`,
    reason: `depend on ${quote(code)}, which is known only when the code runs`,
  };
  wordings.set(node, wording);
  return wording;
}

/** The symbol of a key, or of a call whose arguments are all literal strings. */
function symbolAfter(symbol: string, step: string | Call): string | undefined {
  if (typeof step === 'string') return `${symbol}.${step}`;
  const args = step.args.map(literalOf);
  return args.includes(undefined) ? undefined : `${symbol}(${JSON.stringify(args)})`;
}
