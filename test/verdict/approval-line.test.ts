import fc from 'fast-check';
import { expect, test } from 'vitest';
import { commandLinesIn, parseApproval, writeApproval } from '../../src/verdict/approval-line.ts';
import { contextChecker } from '../../src/verdict/markdown-context.ts';

const LINE = '/approve-scopes app.json webhook';
const commandsIn = (body) =>
  commandLinesIn(body).map((attempt) => ({ line: attempt.line, fault: contextChecker(body)(attempt) }));

test.for([
  LINE,
  `Fine by me.\n${LINE}\nThanks`,
  `> Is it needed?\n\n${LINE}`,
  `<details>\n\nx\n\n</details>\n\n  ${LINE}`,
  `\`\`\`\nx\n\`\`\`\n${LINE}`,
])('%j is said', (body) => expect(commandsIn(body)).toEqual([{ line: LINE }]));

test.for([
  `> They wrote:\n${LINE}`,
  `~~~\n${LINE}\n~~~`,
  `\`\`\`\`\n\`\`\`\n${LINE}\n\`\`\`\``,
  `\`\`\`\n${LINE}`,
  `Example:\n\n    ${LINE}`,
  `\`${LINE}\``,
  `Post \`\n${LINE}\n\` when ready`,
  `Looks good <!--\n${LINE}\n-->`,
  `<blockquote>\n\n${LINE}\n\n</blockquote>`,
  `[a]: b "\n${LINE}\n"`,
  `- ${LINE}`,
  `~~No longer:\n${LINE}\nsorry~~`,
])('%j is only shown', (body) => {
  expect(commandsIn(body)).toMatchObject([{ fault: expect.any(String) }]);
});

test('a mention in a sentence is no attempt', () => {
  expect(commandsIn(`Please post ${LINE}\n/approve-scopes-later x y`)).toEqual([]);
});

test('a line reads back as it was written, whatever its words hold', () => {
  const word = fc.string({ unit: fc.constantFrom(...'a "\\`\n\t#[:é\u202e'), minLength: 1 });
  fc.assert(
    fc.property(word, fc.array(word, { minLength: 1 }), (path, names) => {
      expect(parseApproval(writeApproval(path, names))).toEqual({ path, names });
    }),
  );
});
