// Values that cannot be worked out, and strings that have such parts.
import type { SyntaxNode } from '@lezer/common';
import { clip } from '../../model/text.ts';
import { MAX_BYTES, tooExpansive } from '../limits.ts';
import {
  choice,
  type Dynamic,
  isTextual,
  lazyDynamic,
  type Node,
  options,
  PLACEHOLDER,
  type Text,
  text,
} from '../tree.ts';
import { fingerprint } from './fingerprint.ts';
import type { Program } from './program.ts';

/** A string with more spellings than this is unknown. */
const MAX_SPELLINGS = 32;

export class Unknowns {
  private readonly program: Program;
  /** Values that are unknown as a whole, as opposed to strings with unknown parts. */
  private readonly wholes = new WeakSet<Node>();
  /** The unknown parts of strings, by the placeholder that stands for them. */
  private readonly holes = new Map<string, Set<Dynamic>>();

  constructor(program: Program) {
    this.program = program;
  }

  /** The value of a node, identified by the nodes that it comes `from`. */
  at(node: SyntaxNode, from: SyntaxNode[] = [node]): Dynamic {
    const written = this.program.slice(node.from, Math.min(node.to, node.from + 200));
    const shown = written
      .replace(/\s+/g, ' ')
      .replace(/["`]/g, "'")
      .replace(/[{}\\]/g, '');
    const identity = (): string => from.map((part) => fingerprint(part, this.program)).join('\n');
    const value = lazyDynamic(`\${${clip(shown, 60)}}`, this.program.lineAt(node.from), identity);
    this.wholes.add(value);
    return value;
  }

  /** The text of a string, with placeholders for its unknown parts. */
  textOf(value: Node): string | undefined {
    return value.type !== 'choice' && isTextual(value) && !this.wholes.has(value) ? value.value : undefined;
  }

  /** Text in which each placeholder keeps the identity of what it stands for, and of `context`. */
  string(value: string, line: number, span?: SyntaxNode, context?: Dynamic): Node {
    const node = text(value, line, span && { from: span.from, to: span.to });
    if (node.type === 'text') return node;
    return lazyDynamic(value, line, () => {
      const holes = (value.match(PLACEHOLDER) ?? []).flatMap((hole) => [...(this.holes.get(hole) ?? [])]);
      return [value, ...new Set(holes.map((hole) => hole.identity)), context?.identity].join('\n');
    });
  }

  concatenate(parts: Node[], node: SyntaxNode): Node {
    const line = this.program.lineAt(node.from);
    let spellings = [''];
    for (const part of parts) {
      const endings = options(part).map((value) => this.spell(isTextual(value) ? value : this.at(node)));
      spellings = spellings.flatMap((start) => endings.map((ending) => start + ending));
      if (spellings.length > MAX_SPELLINGS) return this.at(node);
      if (spellings.some((spelling) => spelling.length > MAX_BYTES)) throw tooExpansive('references', line);
    }
    return choice(
      spellings.map((spelling) => this.string(spelling, line)),
      line,
    );
  }

  private spell(value: Text | Dynamic): string {
    if (value.type === 'dynamic' && this.wholes.has(value)) {
      this.holes.set(value.value, (this.holes.get(value.value) ?? new Set()).add(value));
    }
    return value.value;
  }
}
