// Nests the tokens of a file into statements, by brackets and by indentation. That is all the structure that code and
// settings share, and it is enough to tell which names a value is given to.
import { contentOf, type Token as RawToken } from './tokens.ts';

export interface Token {
  kind: 'word' | 'string' | 'mark';
  /** Of a string, its content. */
  text: string;
  offset: number;
}

/** A statement, a property, an argument or an item of a list. */
export interface Statement {
  /** Its own tokens. What stands inside its brackets, or is indented under it, is in other statements. */
  tokens: Token[];
  parent?: Statement;
  /** How many of the parent's tokens come before this statement. */
  position: number;
  /** The statement before it with the same parent. */
  previous?: Statement;
  column: number;
}

/** What stands between a pair of brackets, or the whole file. */
interface Block {
  closer: string;
  owner?: Statement;
  /** The statements that an indented line could belong to, outermost first. */
  open: Statement[];
  current?: Statement;
}

const CLOSERS: Record<string, string> = { '(': ')', '[': ']', '{': '}', '<': '>' };
/** A line that ends in one of these goes on in the next. In a settings file only a backslash does that. */
const CONTINUES = /^(=|:=|\+=?|\?|\\)$/;

/** Every statement of a file, each after its parent. `code` is the text that the tokens are from. */
export function statementsOf(tokens: RawToken[], code: string, isSettings: boolean): Statement[] {
  const nesting = new Nesting(code, isSettings);
  let end = 0;
  for (const token of tokens) {
    // It is part of the template or the address before it.
    if (token.offset < end) continue;
    const gap = code.slice(end, token.offset);
    const lineBreak = Math.max(gap.lastIndexOf('\n'), gap.lastIndexOf('\r'));
    if (lineBreak >= 0) nesting.endLine(end + lineBreak);
    nesting.add(plainToken(token));
    end = token.offset + token.text.length;
  }
  return nesting.statements;
}

function plainToken({ kind, text, offset }: RawToken): Token {
  if (kind === 'string' || kind === 'template') return { kind: 'string', text: contentOf(text), offset: offset + 1 };
  return { kind: kind === 'address' ? 'string' : kind === 'name' ? 'word' : 'mark', text, offset };
}

class Nesting {
  readonly statements: Statement[] = [];
  private readonly code: string;
  private readonly isSettings: boolean;
  private readonly outerBlocks: Block[] = [];
  private readonly lastChild = new Map<Statement | undefined, Statement>();
  private block: Block = { closer: '', open: [] };
  private lineStart = 0;
  private isLineEnded = false;

  constructor(code: string, isSettings: boolean) {
    this.code = code;
    this.isSettings = isSettings;
  }

  endLine(offset: number): void {
    this.lineStart = offset + 1;
    this.isLineEnded = true;
  }

  add(token: Token): void {
    const mark = token.kind === 'mark' ? token.text : '';
    if (this.isLineEnded) this.startLine(token, mark);
    if (/^[)\]};]$/.test(mark)) this.leaveAngleBrackets();

    if (mark !== '' && mark === this.block.closer) this.leaveBlock();
    else if (mark === ';' || (mark === ',' && this.block.owner)) this.endStatement();
    else if (mark === '-' && this.isSettings && !this.block.current) this.startListItem(token);
    else {
      const statement = this.block.current ?? this.startStatement(this.columnOf(token));
      statement.tokens.push(token);
      this.block.current = statement;
      if (Object.hasOwn(CLOSERS, mark) && (mark !== '<' || this.followsTypeName(token)))
        this.enterBlock(mark, statement);
    }
  }

  private startLine(token: Token, mark: string): void {
    this.isLineEnded = false;
    // Text in a settings file may open a bracket and never close it. The next key at the same depth ends it.
    const isNextKey = ({ owner }: Block): boolean =>
      token.kind === 'word' && owner !== undefined && this.columnOf(token) <= owner.column;
    while (this.isSettings && isNextKey(this.block)) this.leaveBlock();
    const last = this.block.current?.tokens.at(-1);
    const isOpen = last?.kind === 'mark' && (this.isSettings ? last.text === '\\' : CONTINUES.test(last.text));
    // Some styles put the opening brace on a line of its own.
    if (isOpen || (mark === '{' && !this.isSettings)) return;
    if (this.block.current) this.leaveAngleBrackets();
    // What ends in a block of braces is complete, however the next line is indented.
    if (last?.kind === 'mark' && last.text === '{') this.endStatement();
    this.block.current = undefined;
  }

  private startStatement(column: number): Statement {
    const { open, owner } = this.block;
    open.length = open.findLastIndex((statement) => statement.column < column) + 1;
    const parent = open.at(-1) ?? owner;
    const previous = this.lastChild.get(parent);
    const statement: Statement = { tokens: [], parent, position: parent?.tokens.length ?? 0, previous, column };
    this.lastChild.set(parent, statement);
    this.statements.push(statement);
    open.push(statement);
    return statement;
  }

  private endStatement(): void {
    if (this.block.current) this.block.open.pop();
    this.block.current = undefined;
  }

  /** The dash of a YAML list may stand right under its key, and counts as indented even so. */
  private startListItem(dash: Token): void {
    this.startStatement(this.columnOf(dash) + 0.5);
  }

  private enterBlock(opener: string, owner: Statement): void {
    this.outerBlocks.push(this.block);
    this.block = { closer: CLOSERS[opener] ?? '', owner, open: [] };
  }

  private leaveBlock(): void {
    const { closer, owner, current } = this.block;
    this.block = this.outerBlocks.pop() ?? this.block;
    // The key in `params['scope'] = …` names what is assigned, as a word in that place would.
    const [only, another] = current?.tokens ?? [];
    const isSubscript = closer === ']' && only?.kind === 'string' && !another && /^\w+$/.test(only.text);
    if (isSubscript) owner?.tokens.push({ kind: 'word', text: only.text, offset: only.offset });
  }

  /** A `<` that is still open where its statement ends was a comparison. */
  private leaveAngleBrackets(): void {
    while (this.block.closer === '>') this.leaveBlock();
  }

  /** The `<` of `Record<string, string[]>`, whose comma does not end the statement around it. */
  private followsTypeName({ offset }: Token): boolean {
    return !this.isSettings && /\w/.test(this.code.charAt(offset - 1));
  }

  private columnOf({ kind, offset }: Token): number {
    return Math.max(0, offset - this.lineStart - (kind === 'string' ? 1 : 0));
  }
}
