import { expect, test } from 'vitest';
import { factsOf } from '../../src/codebase/facts.ts';
import { statementsOf } from '../../src/syntax/scan/statements.ts';

/** The first token of each statement around the last word, outermost first. */
function nestingOfLast(path, text) {
  const facts = factsOf(path, text);
  const statements = statementsOf(facts.readTokens(), facts.code, path.endsWith('.yml'));
  const around = (statement) => (statement ? [...around(statement.parent), statement.tokens[0]?.text ?? '-'] : []);
  return around(statements.findLast(({ tokens }) => tokens.some(({ text }) => text === 'last'))).join(' ');
}

test.for([
  { when: 'a short declaration goes on', text: 'a :=\nlast', nesting: 'a' },
  { when: 'a backslash continues the line', text: 'a \\\nlast', nesting: 'a' },
  { when: 'a dash starts a line of code', text: 'a\n- last', nesting: '-' },
  { when: 'a line of code in brackets is not indented', text: 'a(\nlast)', nesting: 'a last' },
  { when: 'a comparison has spaces', text: 'f(a < b, last)', nesting: 'f last' },
  { when: 'a comparison ends with its bracket', text: 'f(a<b) + last', nesting: 'f' },
  { when: 'a comparison ends with its statement', text: 'a<b; last', nesting: 'last' },
  { when: 'a comparison ends with its line', text: 'a<b\nlast', nesting: 'last' },
  { when: 'a type has arguments', text: 'f(a: Map<b, c> = last)', nesting: 'f a' },
  { when: 'a line is indented by one space', text: 'a\n last', nesting: 'a last' },
  { when: 'a string starts in the same column', text: 'a\n"last"', nesting: 'last' },
  { when: 'it is also inside a template', path: 'a.js', text: 'last = `${f(last)}`', nesting: 'last' },
  { when: 'a setting ends in a mark', path: 'a.yml', text: 'a=\nlast=1', nesting: 'last' },
  { when: 'a setting ends in a backslash', path: 'a.yml', text: 'a=\\\nlast', nesting: 'a' },
  { when: 'a value has a dash', path: 'a.yml', text: 'a: b - last', nesting: 'a' },
  { when: 'a value has an angle bracket', path: 'a.yml', text: 'a: b<c last', nesting: 'a' },
  { when: 'a list in settings has indented lines', path: 'a.yml', text: 'a: [b,\n    c,\n  d] last', nesting: 'a' },
  { when: 'a list in settings has strings', path: 'a.yml', text: 'a: [\n"last"]', nesting: 'a last' },
  { when: 'a brace starts a line of settings', path: 'a.yml', text: 'a: b\n{ last }', nesting: '{ last' },
])('the last word stands in "$nesting" when $when', ({ path = 'a.rb', text, nesting }) => {
  expect(nestingOfLast(path, text)).toBe(nesting);
});

test.for([
  { text: "a['key'] = 1", tokens: 'a [ key =' },
  { text: "a('key') = 1", tokens: 'a ( =' },
  { text: "a['key' + b] = 1", tokens: 'a [ =' },
])('only a subscript names what is assigned: $text', ({ text, tokens }) => {
  const [first] = statementsOf(factsOf('a.rb', text).readTokens(), text, false);
  expect(first.tokens.map((token) => token.text).join(' ')).toBe(tokens);
});
