// Parsed files, kept by their content, so that the two sides of a change and the commits of a history share them.

import type { Budget } from '../syntax/budget.ts';
import type { Version } from '../syntax/evaluate/parse.ts';
import { Unreadable } from '../syntax/limits.ts';
import { type Parsed, parseFile, type Syntax } from '../syntax/read.ts';

/** The characters of source to keep parsed. Each takes about fifty bytes. */
const MAX_KEPT = 1_500_000;
const CHARACTERS_PARSED_PER_STEP = 4;

export class ParseCache {
  private readonly parsed = new Map<string, { size: number; result: Promise<Parsed | Unreadable> }>();
  private size = 0;
  private last: { path: string; version?: Version } | undefined;

  private readonly budget: Budget | undefined;

  /** With a budget, parsing is charged to it, and everything is kept, since the budget bounds how much that is. */
  constructor(budget?: Budget) {
    this.budget = budget;
  }

  parse(path: string, id: string, source: string, syntax: Syntax): Promise<Parsed | Unreadable> {
    const key = `${id} ${syntax} ${path}`;
    const known = this.parsed.get(key);
    if (known) return known.result;
    this.budget?.spend(source.length / CHARACTERS_PARSED_PER_STEP);
    const result = this.parseAfterLast(path, source, syntax).catch((error: unknown) => {
      if (error instanceof Unreadable) return error;
      throw error;
    });
    this.size += source.length;
    for (const [oldest, { size }] of this.parsed) {
      if (this.budget || this.size <= MAX_KEPT) break;
      this.parsed.delete(oldest);
      this.size -= size;
    }
    this.parsed.set(key, { size: source.length, result });
    return result;
  }

  private async parseAfterLast(path: string, source: string, syntax: Syntax): Promise<Parsed> {
    const parsed = await parseFile(path, source, syntax, this.last?.path === path ? this.last.version : undefined);
    if ('program' in parsed) this.last = { path, version: parsed.program.version };
    return parsed;
  }
}
