// The top of a data file that is too large to parse: its outer keys and what stands directly under them.

const JSON_LEVELS = 2;
const YAML_INDENT = /^(?: {7}|\t).*\n?/gm;
const LONGEST_STRING = 200;

export function topLevels(pieces: Iterable<string>, isJson: boolean): string {
  const prune = isJson ? jsonPruner() : (piece: string): string => piece.replace(YAML_INDENT, '');
  return Array.from(pieces, prune).join('');
}

/** Keeps its place in the file from one piece to the next. */
function jsonPruner(): (piece: string) => string {
  let depth = 0;
  /** How much of the open string has been seen, or -1 outside one. */
  let inString = -1;
  let isEscaped = false;
  return (piece) => {
    const kept = Buffer.alloc(piece.length);
    let length = 0;
    for (let at = 0; at < piece.length; at++) {
      const char = piece[at];
      const isOutside = inString < 0;
      if (char === '"' && !isEscaped) inString = isOutside ? 0 : -1;
      else if (!isOutside) inString = char === '\n' ? -1 : inString + 1;
      else if (char === '[' || char === '{') depth++;
      isEscaped = !isOutside && !isEscaped && char === '\\';
      const isPadding = isOutside && char === ' ' && piece[at - 1] === ' ';
      if (depth <= JSON_LEVELS && inString < LONGEST_STRING && !isPadding) kept[length++] = piece.charCodeAt(at);
      if (isOutside && (char === ']' || char === '}')) depth--;
    }
    return kept.toString('latin1', 0, length);
  };
}
