// Turns the lines of a descriptor's tree into places in files, and picks the line that changed.
import type { Descriptor, Pair, Part } from '../descriptors/descriptor.ts';
import { isScope } from '../descriptors/formats.ts';
import type { Grant } from '../model/grant.ts';
import type { Place } from '../model/place.ts';
import type { Problem } from '../model/problem.ts';
import type { ChangedFile } from '../sources/change-set.ts';
import { positionIn, splitPosition } from '../syntax/lines.ts';
import { changedLines } from './changed-lines.ts';

/** The place of a line of a descriptor's tree. A symbolic link has one line, whatever its target has. */
export function placeOf({ parts, linkTarget }: Descriptor, treeLine: number): Place {
  const { fileIndex, position: line } = splitPosition(treeLine);
  if (fileIndex === 0) return { line: linkTarget ? 1 : line };
  return { line, file: parts[fileIndex]?.path };
}

export class Places {
  private readonly after: Descriptor;
  private readonly isNew: boolean;
  private readonly lines: string[][];
  /** The lines of the tree that the change adds or edits. */
  private readonly fresh: Set<number>;

  constructor(after: Descriptor, before: Pair['before'], files: ChangedFile[]) {
    this.after = after;
    this.isNew = before === undefined;
    this.lines = after.parts.map(({ text }) => text.split('\n'));
    const changedIn = (part: Part, index: number): number[] => {
      if (index === 0) return changedLines(before?.parts[0].text, part.text);
      const file = files.find((candidate) => candidate.after === part.path);
      const earlier = before?.parts.find(({ path }) => path === file?.before);
      return file && (earlier || file.before === undefined) ? changedLines(earlier?.text, part.text) : [];
    };
    this.fresh = new Set(
      after.parts.flatMap((part, index) => changedIn(part, index).map((line) => positionIn(index, line))),
    );
  }

  /** The changed lines of the descriptor's own file. */
  get changedLines(): number[] {
    return this.after.linkTarget ? [] : [...this.fresh].filter((line) => splitPosition(line).fileIndex === 0);
  }

  /** Of the lines that make a finding together, the reviewer wants the one that changed. */
  locate<F extends Grant | Problem>(finding: F): F {
    const own = 'otherLine' in finding && finding.otherLine ? [finding.line, finding.otherLine] : [finding.line];
    const line =
      this.namingLine(finding) ?? own.find((each) => this.fresh.has(each)) ?? this.linkingLine(finding) ?? finding.line;
    return {
      ...finding,
      ...placeOf(this.after, line),
      excerpt: this.textOf(line),
      isFresh: this.fresh.has(line) || undefined,
    };
  }

  /** For unknown scopes, a changed line that names one which they draw on. */
  private namingLine(finding: Grant | Problem): number | undefined {
    const inputs = 'inputs' in finding && finding.severity !== 'low' ? finding.inputs : undefined;
    const names = new Set([...(inputs?.scopes ?? []), ...(inputs?.outside ?? [])].filter((word) => isScope(word)));
    if (names.size === 0 || this.fresh.has(finding.line)) return undefined;
    return [...this.fresh].find((line) =>
      this.textOf(line)
        ?.match(/[\w:.-]+/g)
        ?.some((word) => names.has(word)),
    );
  }

  /** For what stands unchanged in another file, the changed line that most likely brings it in. */
  private linkingLine({ line }: Place): number | undefined {
    if (this.isNew || this.after.parts.length === 1 || this.fresh.size === 0) return undefined;
    const { fileIndex } = splitPosition(line);
    const fresh = [...this.fresh];
    if (fileIndex === 0 && fresh.some((other) => splitPosition(other).fileIndex === 0)) return undefined;
    const saying = (pattern: RegExp): number | undefined =>
      fresh.find((other) => pattern.test(this.textOf(other) ?? ''));
    return saying(/scope|baseUrl/i) ?? saying(/\b(import|require|use|from)\b/) ?? fresh[0];
  }

  private textOf(treeLine: number): string | undefined {
    const { fileIndex, position } = splitPosition(treeLine);
    return this.lines[fileIndex]?.[position - 1];
  }
}
