// Says in plain words what is probably behind an error of the YAML parser.
import type { YAMLError } from 'yaml';

/** The first pattern that matches the error's code and message decides. */
const MISTAKES: [error: RegExp, mistake: string][] = [
  [/^TAB_AS_INDENT/, 'This line is indented with a tab, and YAML allows only spaces'],
  [/Missing closing .quote/, 'A quote seems to be left open, on this line or above it'],
  [/end with a \]/, 'A `]` seems to be missing, on this line or above it'],
  [/end with a \}/, 'A `}` seems to be missing, on this line or above it'],
  [/^MISSING_CHAR Missing ,/, 'A comma seems to be missing between two items'],
  [/Unexpected , in flow/, 'There seems to be a comma too many'],
  [/Nested mappings/, 'Either the next line is indented too far, or a value with `: ` in it needs quotes'],
  [/^MULTILINE_IMPLICIT_KEY|followed by map values/, 'A colon, or the space after one, seems to be missing'],
  [
    /^BAD_INDENT|block sequence may not|without - indicator/,
    'This line seems to be indented differently from those that it belongs with, or to lack its `- `',
  ],
  [/^BAD_SCALAR_START/, 'A value that starts with a special character needs quotes'],
  [/^BAD_DQ_ESCAPE/, 'A backslash between double quotes must be written twice'],
  [/Unexpected scalar at node end/, 'Text follows a closing quote or bracket, so a quote may be missing or extra'],
];

/** A sentence without its full stop, or nothing when there is no likely cause. */
export function likelyYamlMistake({ code, message, pos }: YAMLError, source: string): string | undefined {
  if (source.startsWith('```', pos[0])) return 'A Markdown code fence was pasted with it';
  return MISTAKES.find(([error]) => error.test(`${code} ${message}`))?.[1];
}
