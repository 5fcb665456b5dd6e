// What makes an install fetch nothing. test/slow/install.test.ts tries the installs themselves.
import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };

test('every package is a development dependency, because dist/ bundles what it needs', () => {
  expect(Object.keys(manifest).filter((key) => /dependencies$/i.test(key))).toEqual(['devDependencies']);
});

// If one of these has a command, npm installs all development dependencies before it installs from a git URL, and a
// global install ends in a dangling link. That is why `build` is empty and `prebuild` does its work.
test.for(['build', 'preinstall', 'install', 'postinstall', 'prepack', 'prepare'])('the script %s is empty', (name) => {
  expect(manifest.scripts[name] ?? '').toBe('');
});
