// Draws changes to generated apps. What a change does to the scopes is not taken from here, but from running both sides.
import fc from 'fast-check';

/** None of these implies another, so every new name is a gain. */
const SCOPES = [
  'issue',
  'wiki',
  'webhook',
  'snippet',
  'repository:admin',
  'repository:delete',
  'pipeline:variable',
  'runner:write',
];

/** From the narrowest to the widest. An item that is `gone` is not in the code at all. */
const STATES = ['gone', 'off', 'dev', 'on'];

export function drawChanges(language, count) {
  const { conditional, constant, layouts } = language;
  const style = fc.record({
    a: fc.constantFrom(...Object.keys(conditional)),
    b: fc.constantFrom(...Object.keys(constant)),
    layout: fc.constantFrom(...Object.keys(layouts)),
  });
  const change = fc.record({
    kind: fc.constantFrom('widen', 'widen', 'refactor', 'refactor', 'refactor and widen'),
    scopes: fc.shuffledSubarray(SCOPES, { minLength: SCOPES.length }),
    states: fc.array(fc.constantFrom(...STATES, 'on'), { minLength: SCOPES.length, maxLength: SCOPES.length }),
    target: fc.nat(SCOPES.length - 1),
    from: fc.nat(2),
    distance: fc.integer({ min: 1, max: 3 }),
    style,
    otherStyle: style,
    restyled: fc.subarray(['a', 'b', 'layout'], { minLength: 1 }),
  });
  return fc.sample(fc.noBias(change), count).map((drawn) => written(drawn, language));
}

function written({ kind, scopes, states, target, from, distance, style, otherStyle, restyled }, language) {
  const widens = kind !== 'refactor';
  const stateAt = (step) => states.with(target, widens ? STATES[Math.min(3, from + step)] : states[target]);
  const newStyle =
    kind === 'widen' ? style : { ...style, ...Object.fromEntries(restyled.map((key) => [key, otherStyle[key]])) };
  const sides = [
    { style, lists: listsFor(scopes, stateAt(0), style, language) },
    { style: newStyle, lists: listsFor(scopes, stateAt(distance), newStyle, language) },
  ];
  const variants = sides.map(({ lists }) => lists);
  const [before, after] = sides.map(({ style, lists }) => language.layouts[style.layout](...lists, variants));
  return { kind, before, after, title: sides.map(({ style }) => Object.values(style).join(' + ')).join(' → ') };
}

/** The first half of the scopes goes into the list `a`, and the second into `b`, which cannot depend on the environment. */
function listsFor(scopes, states, style, { conditional, constant }) {
  const items = scopes.map((scope, index) => ({
    scope,
    word: `with_${scope.replace(':', '_')}`,
    state: states[index],
  }));
  const half = items.length / 2;
  const present = (some, filler) => [
    ...some.filter(({ state }) => state !== 'gone'),
    { scope: filler, word: `with_${filler}`, state: 'on' },
  ];
  const constants = items.slice(half).map((item) => (item.state === 'dev' ? { ...item, state: 'on' } : item));
  return [
    conditional[style.a]('a', present(items.slice(0, half), 'email')),
    constant[style.b]('b', present(constants, 'team')),
  ];
}
