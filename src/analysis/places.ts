// Decides which file and line a finding points at. A descriptor's tree numbers its lines through all the files that
// it is made from, so each such "tree line" has to be turned back into a file and a line.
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
  private readonly changed: Set<number>;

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
    this.changed = new Set(
      after.parts.flatMap((part, index) => changedIn(part, index).map((line) => positionIn(index, line))),
    );
  }

  /** The changed lines of the descriptor's own file. */
  get changedLines(): number[] {
    return this.after.linkTarget ? [] : [...this.changed].filter((line) => splitPosition(line).fileIndex === 0);
  }

  /** Gives a finding its file, line and excerpt. Where several lines make the finding, a changed one is preferred. */
  locate<F extends Grant | Problem>(finding: F): F {
    const own = 'otherLine' in finding && finding.otherLine ? [finding.line, finding.otherLine] : [finding.line];
    const line =
      this.changedLineNamingScope(finding) ??
      own.find((each) => this.changed.has(each)) ??
      this.changedLineImporting(finding) ??
      finding.line;
    return {
      ...finding,
      ...placeOf(this.after, line),
      excerpt: this.textOf(line),
      isFresh: this.changed.has(line) || undefined,
    };
  }

  /** For `dynamic-scopes`, a changed line that names one of the scopes which the unknown value may hold. */
  private changedLineNamingScope(finding: Grant | Problem): number | undefined {
    const inputs = 'inputs' in finding && finding.severity !== 'low' ? finding.inputs : undefined;
    const names = new Set([...(inputs?.scopes ?? []), ...(inputs?.outside ?? [])].filter((word) => isScope(word)));
    if (names.size === 0 || this.changed.has(finding.line)) return undefined;
    return [...this.changed].find((line) =>
      this.textOf(line)
        ?.match(/[\w:.-]+/g)
        ?.some((word) => names.has(word)),
    );
  }

  /** For a finding on an unchanged line of another file, the changed line that most likely brings it in. */
  private changedLineImporting({ line }: Place): number | undefined {
    if (this.isNew || this.after.parts.length === 1 || this.changed.size === 0) return undefined;
    const { fileIndex } = splitPosition(line);
    const changed = [...this.changed];
    if (fileIndex === 0 && changed.some((other) => splitPosition(other).fileIndex === 0)) return undefined;
    const firstMatching = (pattern: RegExp): number | undefined =>
      changed.find((other) => pattern.test(this.textOf(other) ?? ''));
    return firstMatching(/scope|baseUrl/i) ?? firstMatching(/\b(import|require|use|from)\b/) ?? changed[0];
  }

  private textOf(treeLine: number): string | undefined {
    const { fileIndex, position } = splitPosition(treeLine);
    return this.lines[fileIndex]?.[position - 1];
  }
}
