// Reads the imports and exports of a script from its tokens: those of ES modules and those of CommonJS.
import { contentOf, type Token } from './tokens.ts';
import type { ModuleFacts, ModuleName, SourceImport } from './types.ts';

/** The most tokens in the list of names of one import or export. */
const MAX_CLAUSE = 4000;
const DECLARATION_WORDS = new Set(['async', 'function', '*', 'abstract', 'class', 'const', 'let', 'var', 'enum']);

export function modulesIn(tokens: Token[]): ModuleFacts & { exports: ModuleName[] } {
  const reader = new ModuleReader(tokens);
  tokens.forEach(({ kind, text }, index) => {
    if (kind !== 'name') return;
    if (text === 'exports') reader.commonJsExport(index);
    else if (reader.isMember(index)) return;
    else if (text === 'import') reader.importAt(index);
    else if (text === 'require') reader.importCall(index);
    else if (text === 'export') reader.exportAt(index);
  });
  const { imports, exports, hasComputedImport } = reader;
  return { imports, exports, hasComputedImport };
}

/** Each method takes the index of the keyword that starts what it reads. */
class ModuleReader {
  readonly imports: SourceImport[] = [];
  readonly exports: ModuleName[] = [];
  hasComputedImport = false;
  private readonly tokens: Token[];

  constructor(tokens: Token[]) {
    this.tokens = tokens;
  }

  isMember(index: number): boolean {
    return this.text(index - 1) === '.' || this.text(index - 1) === '?.';
  }

  importAt(index: number): void {
    if (this.text(index + 1) === '(' || this.text(index + 1) === '.') this.importCall(index);
    else if (this.isString(index + 1)) this.addImport(index + 1, []);
    else this.fromClause(index, false);
  }

  /** `require('a')` and `import('a')`, and the bundlers' `require.context(…)` and `import.meta.glob(…)`. */
  importCall(index: number): void {
    if (this.text(index + 1) === '.') {
      this.hasComputedImport ||= this.text(index + 2) === 'context' || this.text(index + 4).startsWith('glob');
      return;
    }
    if (this.text(index + 1) !== '(') return;
    if (!this.isString(index + 2) || ![')', ','].includes(this.text(index + 3))) {
      this.hasComputedImport = true;
      return;
    }
    const before = this.text(index - 1) === 'await' ? index - 2 : index - 1;
    const member = this.text(index + 4) === '.' ? this.text(index + 5) : '*';
    const isReExport = this.text(before) === '=' && this.text(before - 1) === 'exports';
    const names = isReExport ? [{ outer: '*', inner: '*' }] : this.assignedNames(before, member);
    this.addImport(index + 2, names, { isReExport });
  }

  exportAt(index: number): void {
    const next = this.text(index + 1);
    if (next === 'default' || next === '=') this.exportValue(index + 2);
    else if (DECLARATION_WORDS.has(next) && next !== '*') {
      const at = this.afterDeclarationWords(index + 1);
      const names = this.text(at) === '{' ? this.namesInBraces(at).map(({ inner }) => inner) : [this.text(at)];
      for (const name of names) this.exports.push({ outer: name, inner: name });
    } else if (!this.fromClause(index, true) && next === '{') {
      for (const { outer, inner } of this.namesInBraces(index + 1)) this.exports.push({ outer: inner, inner: outer });
    }
  }

  /** `module.exports = …` and `exports.name = …` */
  commonJsExport(index: number): void {
    if (this.text(index + 1) === '=') this.exportValue(index + 2);
    else if (this.text(index + 1) === '.' && this.text(index + 3) === '=') {
      const outer = this.text(index + 2);
      this.exports.push({ outer, inner: this.nameOfValue(index + 4) ?? outer });
    }
  }

  /** A default export. The properties of an object count as exports too. */
  private exportValue(index: number): void {
    this.exports.push({ outer: 'default', inner: this.nameOfValue(index) ?? 'default' });
    if (this.text(index) === '{') this.exports.push(...this.namesInBraces(index));
  }

  /** The name of `name`, `function name` or `class name`. */
  private nameOfValue(index: number): string | undefined {
    const at = this.afterDeclarationWords(index);
    const isExpression = at === index && ['(', '.', '=>'].includes(this.text(at + 1));
    const isName = this.tokens[at]?.kind === 'name' && !['new', 'extends', 'await'].includes(this.text(at));
    return isName && !isExpression ? this.text(at) : undefined;
  }

  private afterDeclarationWords(start: number): number {
    let index = start;
    while (DECLARATION_WORDS.has(this.text(index))) index++;
    return index;
  }

  /** Reads `… from 'a'`, and returns whether the statement is of that form. */
  private fromClause(keyword: number, isReExport: boolean): boolean {
    const isTypeOnly = this.text(keyword + 1) === 'type' && !['from', ','].includes(this.text(keyword + 2));
    const names: ModuleName[] = [];
    let index = keyword + (isTypeOnly ? 2 : 1);
    for (let clauses = 0; clauses < 2; clauses++) {
      if (this.text(index) === '{') {
        names.push(...this.namesInBraces(index));
        index = this.matchingBrace(index, 1) + 1;
      } else if (this.text(index) === '*') {
        const isNamed = this.text(index + 1) === 'as';
        names.push({ outer: '*', inner: isNamed ? this.text(index + 2) : '*' });
        index += isNamed ? 3 : 1;
      } else names.push({ outer: 'default', inner: this.text(index++) });
      if (this.text(index) !== ',') break;
      index++;
    }
    const isFound = this.text(index) === 'from' && this.isString(index + 1);
    if (isFound) this.addImport(index + 1, names, { isTypeOnly, isReExport });
    return isFound;
  }

  /** The names to the left of the `=` at an index: `name =` or `{ a, b: c } =`. */
  private assignedNames(index: number, member: string): ModuleName[] {
    if (this.text(index) !== '=') return [];
    if (this.text(index - 1) === '}') return this.namesInBraces(this.matchingBrace(index - 1, -1));
    return [{ outer: member, inner: this.text(index - 1) }];
  }

  /** `{ a, b as c, d: e }`, where the name on the left is `outer`. */
  private namesInBraces(open: number): ModuleName[] {
    const close = this.matchingBrace(open, 1);
    const names: ModuleName[] = [];
    let depth = 0;
    for (let index = open; index < close; index++) {
      const text = this.text(index);
      if (['{', '(', '['].includes(text)) depth++;
      else if (['}', ')', ']'].includes(text)) depth--;
      if (depth !== 1 || (index !== open && text !== ',')) continue;
      const hasModifier = ['type', 'async'].includes(this.text(index + 1)) && this.tokens[index + 2]?.kind === 'name';
      const first = index + (hasModifier && this.text(index + 2) !== 'as' ? 2 : 1);
      if (this.tokens[first]?.kind !== 'name') continue;
      const isRenamed = ['as', ':'].includes(this.text(first + 1)) && [',', '}', '='].includes(this.text(first + 3));
      names.push({ outer: this.text(first), inner: this.text(isRenamed ? first + 2 : first) });
    }
    return names;
  }

  private matchingBrace(start: number, direction: 1 | -1): number {
    let depth = 0;
    for (let index = start; Math.abs(index - start) < MAX_CLAUSE && this.tokens[index]; index += direction) {
      if (this.text(index) === '{') depth++;
      else if (this.text(index) === '}') depth--;
      if (depth === 0) return index;
    }
    return start;
  }

  private addImport(index: number, names: ModuleName[], flags: Partial<SourceImport> = {}): void {
    const offset = this.tokens[index]?.offset ?? 0;
    const specifier = contentOf(this.text(index));
    this.imports.push({ specifier, offset, names, isTypeOnly: false, isReExport: false, ...flags });
  }

  private isString(index: number): boolean {
    const kind = this.tokens[index]?.kind;
    return kind === 'string' || (kind === 'template' && !this.text(index).includes('${'));
  }

  private text(index: number): string {
    return this.tokens[index]?.text ?? '';
  }
}
