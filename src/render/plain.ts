// Turns messages into plain text.
import { isExcerpt } from './excerpt.ts';

/**
 * Messages are written with Markdown's code spans. Where nothing renders those, they become quotes, which still show
 * where untrusted text ends. A line of source keeps its backticks.
 */
export function plain(text: string): string {
  return text
    .split('\n')
    .map((line) => (isExcerpt(line) ? line : line.replace(/`([^`]*)`/g, "'$1'")))
    .join('\n');
}
