// Finds where the scripts of one app refer to a function, and whether anything can run it.
import type { SyntaxNode } from '@lezer/common';
import type { ResolvedImport } from '../../codebase/imports/graph.ts';
import type { SourceFile } from '../../codebase/source-file.ts';
import { unique } from '../../model/lists.ts';
import type { Call } from '../../syntax/evaluate/expression.ts';
import { globalIdOf, programOf } from '../../syntax/evaluate/program.ts';
import { containerOf, expressionAt, keepsItsName, nameOf, occurrencesOf, outermostFunction } from './function-names.ts';
import type { AppScripts } from './scripts.ts';

/** A shorter name would be found in any bundle. */
const DISTINCT_NAME_LENGTH = 7;

export interface FunctionReferences {
  /** The calls of anything with its name. */
  calls: Call[];
  /** Where it is handed to other code, which may call it with anything. */
  handovers: SyntaxNode[];
  /** Where its object, class or module is used as a whole, so that it may be called without being named. */
  containerUses: SyntaxNode[];
  /** A page, a component or a bundle names it. Their calls are not followed. */
  isNamedInUnparsedCode: boolean;
  /** The platform or a framework may call it, because an entry file or a default export offers it. */
  isOffered: boolean;
}

export class References {
  private readonly scripts: AppScripts;
  private readonly known = new Map<string, Promise<FunctionReferences | undefined>>();

  constructor(scripts: AppScripts) {
    this.scripts = scripts;
  }

  /** Nothing for a function without a name. */
  to(fn: SyntaxNode): Promise<FunctionReferences | undefined> {
    const found = this.known.get(globalIdOf(fn)) ?? this.find(fn);
    this.known.set(globalIdOf(fn), found);
    return found;
  }

  /** Whether a chain of references leads to a node from code that runs by itself. */
  async canRun(start: SyntaxNode): Promise<boolean> {
    const seen = new Set<string>();
    const pending = [start];
    for (const node of pending) {
      this.scripts.codebase.budget.spend(1);
      const fn = outermostFunction(node);
      if (!fn) return true;
      if (seen.has(globalIdOf(fn))) continue;
      seen.add(globalIdOf(fn));
      const found = await this.to(fn);
      if (!found || found.isOffered || found.isNamedInUnparsedCode) return true;
      pending.push(...found.calls.map((call) => call.node), ...found.handovers, ...found.containerUses);
    }
    return false;
  }

  private async find(fn: SyntaxNode): Promise<FunctionReferences | undefined> {
    const container = containerOf(fn);
    const ownName = nameOf(fn);
    // A constructor is called by the name of its class.
    const [subject, name] = ownName === 'constructor' && container ? [container, nameOf(container)] : [fn, ownName];
    if (!name) return undefined;
    const calls: Call[] = [];
    const handovers: SyntaxNode[] = [];
    for (const occurrence of await this.occurrences(subject, name)) {
      const call = callAt(occurrence);
      if (call) calls.push(call);
      else if (!keepsItsName(occurrence)) handovers.push(occurrence);
    }
    const holder = subject === fn ? container : undefined;
    return {
      calls,
      handovers,
      containerUses: holder ? await this.wholeUsesOf(holder) : await this.wholeUsesOfModule(fn, name),
      isNamedInUnparsedCode: this.isNamedInUnparsedCode(name),
      isOffered: this.isOffered(subject, name),
    };
  }

  /** Where a function or an object is named: in its own file, and if that shares it, in the others under any name. */
  private async occurrences(node: SyntaxNode, name: string): Promise<SyntaxNode[]> {
    const { scripts } = this;
    const home = programOf(node);
    const file = scripts.fileAt(home.path);
    const namesByFile = new Map<SourceFile, string[]>();
    if (file && (containerOf(node) || isShared(file))) {
      const exported = exportedNames(file, name);
      for (const word of unique([name, ...exported]).filter((each) => each !== 'default'))
        for (const other of scripts.filesWithText(word))
          if (other.isParsable && mayReferTo(word, other, file))
            namesByFile.set(other, [...(namesByFile.get(other) ?? []), word]);
      for (const { importer, names } of await this.importsOfFile(file, exported)) {
        const aliases = names.filter(({ outer }) => exported.includes(outer === '*' ? 'default' : outer));
        const isWhole = names.some(({ outer }) => outer === '*' || outer === 'default');
        const words = [...aliases.map(({ inner }) => inner), ...(isWhole && importer.hasWord(name) ? [name] : [])];
        if (words.length > 0) namesByFile.set(importer, unique([...(namesByFile.get(importer) ?? []), ...words]));
      }
    }
    const found = name === 'default' ? [] : occurrencesOf(name, home);
    for (const [other, words] of namesByFile) {
      const program = other === file ? undefined : await scripts.programOf(other);
      if (program) found.push(...words.flatMap((word) => occurrencesOf(word, program)));
    }
    scripts.codebase.budget.spend(2 * found.length);
    return found;
  }

  /** The imports of a file, and those of the names that it exports, since another file may pass them on. */
  private async importsOfFile(file: SourceFile, exported: string[]): Promise<ResolvedImport[]> {
    const imports = await this.scripts.imports();
    const passedOn = exported.flatMap((name) => (name === 'default' ? [] : (imports.byName.get(name) ?? [])));
    return unique([...(imports.byTarget.get(file.path) ?? []), ...passedOn]);
  }

  /** Where an object or a class is used other than to reach one member by name. */
  private async wholeUsesOf(container: SyntaxNode): Promise<SyntaxNode[]> {
    const name = container.parent?.name === 'Property' ? undefined : nameOf(container);
    if (container.name === 'ObjectExpression')
      return name && name !== 'default' ? (await this.occurrences(container, name)).filter(isWholeUse) : [container];
    // A framework calls the methods of a class that extends one of its own or has its decorators.
    const isForFramework = container.getChild('extends') || programOf(container).text(container).includes('@');
    if (!isForFramework) return [];
    if (!name || this.isOffered(container, name)) return [container];
    return (await this.occurrences(container, name)).filter((occurrence) => !keepsItsName(occurrence));
  }

  /** Where the module that exports a function is used as a whole, as in `Object.entries(resolvers)`. */
  private async wholeUsesOfModule(fn: SyntaxNode, name: string): Promise<SyntaxNode[]> {
    const file = this.scripts.fileAt(programOf(fn).path);
    const imports = file && exportedNames(file, name).length > 0 ? await this.importsOfFile(file, []) : [];
    const uses: SyntaxNode[] = [];
    for (const { importer, names } of imports) {
      const whole = names.find(({ outer, inner }) => outer === '*' && inner !== '*');
      const program = whole && (await this.scripts.programOf(importer));
      if (program) uses.push(...occurrencesOf(whole.inner, program).filter(isWholeUse));
    }
    return uses;
  }

  private isOffered(node: SyntaxNode, name: string): boolean {
    const { entries } = this.scripts;
    const file = this.scripts.fileAt(programOf(node).path);
    const exported = file && !containerOf(node) ? exportedNames(file, name) : [];
    const passesOn = ({ facts }: SourceFile): boolean =>
      facts.exports.some(({ inner }) => exported.includes(inner)) ||
      facts.imports.some(
        ({ isReExport, names }) => isReExport && names.some(({ outer }) => outer === '*' || exported.includes(outer)),
      );
    if (exported.includes('default')) return true;
    return file !== undefined && exported.length > 0 && (entries.has(file) || [...entries].some(passesOn));
  }

  private isNamedInUnparsedCode(name: string): boolean {
    const word = new RegExp(`(?<![\\w$-])${name.replace(/\W/g, '\\$&')}(\\(|["'}])`);
    const mayCall = ({ kind, isParsable }: SourceFile): boolean =>
      kind === 'page' || (kind === 'script' && !isParsable && name.length >= DISTINCT_NAME_LENGTH);
    return name !== 'default' && this.scripts.filesWithText(name).some((file) => mayCall(file) && word.test(file.text));
  }
}

/** A script without imports or exports shares its names with the other scripts of a page. */
function isShared({ facts }: SourceFile): boolean {
  return facts.exports.length > 0 || facts.imports.length === 0;
}

/**
 * Whether a script that does not import a name from `home` is worth parsing for it. The scripts of a page share all
 * their names. What a module holds gets only to other modules, as a member or an argument that they then call.
 */
function mayReferTo(name: string, script: SourceFile, home: SourceFile): boolean {
  const isModule = ({ facts }: SourceFile): boolean => facts.imports.length + facts.exports.length > 0;
  return isModule(home) ? isModule(script) && script.facts.calls.has(name) : script.hasWord(name);
}

/** The names under which a file exports one of its own. */
function exportedNames({ facts }: SourceFile, name: string): string[] {
  return facts.exports.filter(({ inner }) => inner === name).map(({ outer }) => outer);
}

function callAt(occurrence: SyntaxNode): Call | undefined {
  const callee = expressionAt(occurrence);
  const outer = callee.parent?.name === 'InstantiationExpression' ? callee.parent : callee;
  const call = programOf(occurrence).lower(outer.parent ?? outer);
  return call.kind === 'call' && call.callee.node.from === outer.from ? call : undefined;
}

function isWholeUse(occurrence: SyntaxNode): boolean {
  const { parent } = expressionAt(occurrence);
  const isMemberAccess = parent?.name === 'MemberExpression' && parent.lastChild?.name === 'PropertyName';
  return !isMemberAccess && !keepsItsName(occurrence);
}
