// Helpers for writing code about items. An item is `{ scope, word, state }`, where `word` is a name for it in code and
// `state` is `on`, `off` (named in the code but not held) or `dev` (held only when DEV is set).
export const held = (items) => items.filter(({ state }) => state === 'on');
export const others = (items) => items.filter(({ state }) => state !== 'on');
export const each = (items, write) => items.map(write).join(', ');
export const rows = (items, write) => items.map(write).join('\n');
export const quoted = (items) => each(items, ({ scope }) => `'${scope}'`);
