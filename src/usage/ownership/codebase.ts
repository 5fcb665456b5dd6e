// The source of a repository at one commit: the text of every file that could use a scope, and who imports whom.
import { posix } from 'node:path';
import { type Files, foldersAbove } from '../../codebase/files.ts';
import { Imports } from '../../codebase/imports/loader.ts';
import { resolveNode } from '../../codebase/imports/resolve-node.ts';
import type { DescriptorReader } from '../../descriptors/reader.ts';
import { AuditError } from '../../model/errors.ts';
import { chunks, unique } from '../../model/lists.ts';
import { numeral } from '../../model/text.ts';
import type { Snapshot } from '../../sources/snapshot.ts';
import { withoutComments } from '../../syntax/comments.ts';
import { MAX_BYTES } from '../../syntax/limits.ts';
import { isOwnCode, isTest, type Kind, kindOf } from './kinds.ts';

/** What is read where it costs requests. A few hundred files and a megabyte or two is usual for an app. */
const LIMITS = { files: 5000, bytes: 50 * 2 ** 20 };
const FILES_AT_ONCE = 1000;

/** A larger file of settings is data, such as an API's own description. */
const MAX_SETTINGS = 50_000;
/** A larger script is a bundle or a library. Its strings are read, and it is not parsed. */
const MAX_SCRIPT = 400_000;
/** It imports as a script does, and is not parsed. */
const COMPONENT = /\.(vue|svelte|astro)$/;
/** `path = `, `this.path = ` and `path() {`, and not the call `this.path()`. */
const MEMBER_DEFINITION = /(?:(?<![.\w])|(?<=this\.)(?=\w+ =))(\w+)\s*[=(:<]/g;
const SPECIFIER = /(?:\bfrom|\bimport|\brequire)\s*\(?\s*['"]([^'"\n]{1,200})['"]/g;

const PROJECT_FILES = [
  'package.json',
  'pom.xml',
  'build.gradle',
  'build.gradle.kts',
  'build.sbt',
  'pyproject.toml',
  'setup.py',
  'requirements.txt',
  'Gemfile',
  'composer.json',
  'go.mod',
];

export interface SourceText {
  path: string;
  kind: Kind;
  /** Absent when it is too large to read. */
  text?: string;
}

export interface Import {
  file: SourceText;
  specifier: string;
  offset: number;
  paths: string[];
}

export function stemOf(path: string): string {
  return posix.basename(path).replace(/\..*/, '').toLowerCase();
}

export class Codebase {
  readonly paths: readonly string[];
  readonly files: Files;
  /** The same reader that follows a descriptor across files. */
  readonly imports: Imports;
  readonly own = new Map<string, SourceText>();
  /** The folders that hold a project, each in a file such as `package.json`. */
  private readonly projects: ReadonlySet<string>;
  readonly folderNames: ReadonlySet<string>;
  /** The names of all files and folders, in lower case and up to their first dot. */
  readonly stems: ReadonlySet<string>;
  private readonly stripped = new WeakMap<SourceText, string>();
  private readonly resolved = new Map<string, Promise<string[]>>();

  private constructor(paths: string[], snapshot: Snapshot, { texts, library }: DescriptorReader) {
    this.paths = paths;
    this.projects = new Set(paths.filter((path) => PROJECT_FILES.includes(posix.basename(path))).map(posix.dirname));
    this.folderNames = new Set(paths.flatMap((path) => path.split('/').slice(0, -1)));
    this.stems = new Set([...this.folderNames, ...paths].map(stemOf));
    this.files = texts.of(snapshot);
    this.imports = new Imports(this.files, library, Infinity);
  }

  /** Throws when the source is past the limit. */
  static async read(snapshot: Snapshot, reader: DescriptorReader): Promise<Codebase> {
    const listing = await snapshot.list();
    const codebase = new Codebase([...listing.keys()], snapshot, reader);
    const sizeOf = (path: string): number => listing.get(path)?.size ?? 0;
    const wanted = codebase.paths.filter((path) => {
      const kind = isOwnCode(path) ? kindOf(path) : undefined;
      return kind && (kind !== 'settings' || sizeOf(path) <= MAX_SETTINGS);
    });
    const bytes = wanted.reduce((sum, path) => sum + Math.min(sizeOf(path), MAX_BYTES), 0);
    if (snapshot.repository.isRemote && (wanted.length > LIMITS.files || bytes > LIMITS.bytes)) {
      throw new AuditError(
        `The repository has more than ${numeral(LIMITS.files)} source files or ${LIMITS.bytes / 2 ** 20} MiB of them. Run \`scope-audit usage\` on a clone.`,
      );
    }
    for (const paths of chunks(wanted, FILES_AT_ONCE)) {
      const read = paths.map((path): SourceText | Promise<SourceText | undefined> =>
        sizeOf(path) > MAX_BYTES ? { path, kind: kindOf(path) ?? 'other' } : codebase.load(path),
      );
      for (const file of await Promise.all(read))
        if (file && !isTest(file.path, file.text ?? '')) codebase.own.set(file.path, file);
    }
    return codebase;
  }

  /** Any file, whether or not it is the app's own code. Nothing for one that holds no code. */
  async load(path: string): Promise<SourceText | undefined> {
    const kind = kindOf(path);
    const known = this.own.get(path);
    if (known || !kind) return known;
    const { text } = (await this.files.text(path)) ?? { text: '' };
    const isData = text?.includes('\0') || (kind === 'settings' && (text?.length ?? Infinity) > MAX_SETTINGS);
    return isData ? undefined : { path, kind: (text?.length ?? 0) > MAX_SCRIPT ? 'other' : kind, text };
  }

  async loadAll(paths: string[]): Promise<SourceText[]> {
    return (await Promise.all(paths.map((path) => this.load(path)))).flatMap((file) => file ?? []);
  }

  /** The folder of the nearest project around a file. */
  projectOf(path: string): string {
    return foldersAbove(path).find((folder) => this.projects.has(folder)) ?? '.';
  }

  /** A file's text without its comments. */
  codeOf(file: SourceText): string {
    const code = this.stripped.get(file) ?? withoutComments(file.text ?? '', file.kind === 'script' ? 'script' : 'any');
    this.stripped.set(file, code);
    return code;
  }

  scriptsWith(word: string): SourceText[] {
    return [...this.own.values()].filter(({ kind, text }) => kind === 'script' && text?.includes(word));
  }

  /** Whether a page, a component or a bundle may call a function. A short name would be found in any bundle. */
  isCalledFromUnparsed(name: string): boolean {
    const callers = [...this.own.values()].filter(({ kind, text }) => kind === 'other' && text?.includes(`${name}(`));
    return callers.some(({ path }) => name.length > 6 || COMPONENT.test(path));
  }

  /** Whether a class that extends this one may give a member another value. */
  isOverridden(type: string, member: string): boolean {
    return this.scriptsWith(`extends ${type}`).some(({ text = '' }) =>
      Array.from(text.slice(text.indexOf(`extends ${type}`)).matchAll(MEMBER_DEFINITION)).some(
        ([, name]) => name === member,
      ),
    );
  }

  /** What a script imports, each with the files that it means. A package has none. */
  importsOf(file: SourceText): Promise<Import[]> {
    const found = file.kind === 'script' || COMPONENT.test(file.path) ? [...this.codeOf(file).matchAll(SPECIFIER)] : [];
    return Promise.all(
      found.map(async ({ 1: specifier = '', index }) => ({
        file,
        specifier,
        offset: index,
        paths: await this.resolve(specifier, file.path),
      })),
    );
  }

  async resolve(specifier: string, importer: string): Promise<string[]> {
    const key = `${posix.dirname(importer)}\0${specifier}`;
    const paths = this.resolved.get(key) ?? resolveNode(specifier, importer, this.files).then(unique);
    this.resolved.set(key, paths);
    return paths;
  }
}
