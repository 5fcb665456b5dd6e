// Finds a place in the diff for an inline comment. One comment outside it makes GitHub refuse the whole review.
import { type InlineComment, withSuggestion } from '../../../render/markdown/inline.ts';

/** A review comment as GitHub's API takes it. */
export interface AnchoredComment {
  path: string;
  body: string;
  side: 'LEFT' | 'RIGHT';
  line: number;
  start_side?: 'RIGHT';
  start_line?: number;
}

export function anchor(comment: InlineComment, patch: string | undefined): AnchoredComment | undefined {
  const { path, isFresh, side, line, suggestion } = comment;
  const hunks = [...(patch ?? '').matchAll(/^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/gm)].map((header) => {
    const [start, length = '1'] = header.slice(side === 'LEFT' ? 1 : 3);
    return { from: Number(start), to: Number(start) + Number(length) - 1 };
  });
  // GitHub omits the patch of a large file. Then only an added line, or the deleted `scopes` key, is sure to be in the diff.
  const isInDiff = (from: number, to: number = from): boolean =>
    patch === undefined
      ? side === 'LEFT' || (isFresh && to === line)
      : hunks.some((hunk) => hunk.from <= from && to <= hunk.to);

  if (suggestion && isInDiff(suggestion.line, suggestion.endLine)) {
    const range =
      suggestion.line < suggestion.endLine ? ({ start_side: 'RIGHT', start_line: suggestion.line } as const) : {};
    return { path, body: withSuggestion(comment), side, line: suggestion.endLine, ...range };
  }
  return isInDiff(line) ? { path, body: comment.body, side, line } : undefined;
}
