import { expect, test } from 'vitest';
import {
  isAtlassianPath,
  isInert,
  isInNodeModules,
  isInTestFolder,
  isMock,
  isProductionPath,
  isProjectFile,
  isProse,
  isSample,
  isTest,
  isTestFile,
  isVendored,
  sourceKindOf,
} from '../../src/codebase/file-kinds.ts';

const words = (...lines) => lines.flatMap((line) => line.split(' '));
const withExtensions = (...lines) => words(...lines).map((extension) => `a.${extension}`);
const inFolders = (...lines) => words(...lines).flatMap((folder) => [`${folder}/a.js`, `web/${folder}/a.js`]);

test.for([
  {
    kind: 'in a test folder',
    is: isInTestFolder,
    paths: inFolders('test tests test-apps __tests__ fixtures testdata __snapshots__'),
    others: inFolders('latest'),
  },
  {
    kind: 'named like a test',
    is: isTestFile,
    paths: [
      ...withExtensions('test.js spec.js e2e.js cy.js js.snap'),
      ...inFolders('__tests__'),
      ...words('test_a.py app/tests.py a_test.go a_spec.rb AppTest.java AppSpec.scala AppIT.java'),
    ],
    others: words('latest.js contests.py AUDIT.java'),
  },
  {
    kind: 'vendored',
    is: isVendored,
    paths: [...inFolders('node_modules vendor bower_components third_party site-packages .yarn'), 'a.min.js'],
    others: words('admin.js my-vendor/a.js'),
  },
  { kind: 'installed', is: isInNodeModules, paths: inFolders('node_modules'), others: inFolders('my_node_modules') },
  {
    kind: 'inert',
    is: isInert,
    paths: [
      ...words('package-lock.json web/npm-shrinkwrap.json pnpm-lock.yaml yarn.lock packages.lock.json'),
      ...withExtensions(
        'png jpg gif webp bmp tiff psd ico svg pdf zip gz tgz bz2 xz 7z rar jar war phar xpi crx dmg icns',
      ),
      ...withExtensions('docx xlsx pptx woff2 ttf eot mp4 mov webm wav bin exe dll so wasm'),
    ],
    others: words('lock.json a.json'),
  },
  {
    kind: 'prose',
    is: isProse,
    paths: [...withExtensions('md txt log js.map har ipynb'), 'README', 'web/CHANGELOG'],
    others: words('log.js readme/a.js'),
  },
  {
    kind: 'a sample',
    is: isSample,
    paths: [...inFolders('examples samples templates demo'), '.env.example', 'a.dist.yml'],
    others: words('district.js resample.js'),
  },
  {
    kind: "named for Atlassian's products",
    is: isAtlassianPath,
    paths: inFolders('connect descriptor manifest forge atlassian bitbucket jira confluence addon'),
    others: inFolders('lib'),
  },
  {
    kind: 'a mock',
    is: isMock,
    paths: [
      ...inFolders('__mocks__ mocks mock-data spec e2e cypress .storybook tests-e2e'),
      ...inFolders('e2e-tests unit_tests integration-tests'),
      ...withExtensions('mock.ts fake.ts stories.tsx d.ts'),
    ],
    others: words('hammock.ts inspec/a.js'),
  },
  {
    kind: 'left out of the production source',
    is: (path) => !isProductionPath(path),
    paths: [
      ...inFolders('vendor mocks tests dist build out target coverage'),
      ...inFolders('.next .github .idea .vscode .venv lcov-report htmlcov .nyc_output'),
      ...withExtensions('test.js spec.js e2e.js cy.js js.snap'),
    ],
    others: [
      ...inFolders('src/build lib/build main/build api/build pages/build routes/build'),
      ...inFolders('src/main/java/tests src/main/kotlin/tests src/main/scala/tests src/main/groovy/tests'),
    ],
  },
  {
    kind: 'the top of a project',
    is: isProjectFile,
    paths: words(
      'web/package.json pom.xml build.gradle build.gradle.kts build.sbt pyproject.toml setup.py requirements.txt',
      'Gemfile composer.json go.mod',
    ),
    others: ['tsconfig.json'],
  },
])('a path tells that a file is $kind', ({ is, paths, others }) => {
  expect([...paths, ...others].filter((path) => is(path))).toEqual(paths);
});

test.for([
  { kind: 'script', paths: withExtensions('js tsx') },
  { kind: 'other code', paths: withExtensions('go rb') },
  { kind: 'settings', paths: withExtensions('json yml toml xml properties conf ini env') },
  {
    kind: 'page',
    paths: withExtensions(
      'html hbs handlebars mustache ejs erb jade pug njk twig vm ftl jsp soy php cshtml vue svelte astro',
    ),
  },
  {
    kind: undefined,
    paths: [
      ...withExtensions('png md scss less sass csv tsv sql po pem class pyc http rest webmanifest'),
      ...words('LICENSE web/go.mod go.sum .npmrc'),
    ],
  },
])('the kind of source is $kind', ({ kind, paths }) => {
  expect(paths.filter((path) => sourceKindOf(path) !== kind)).toEqual([]);
});

test.for(['assert a', 'expect(a)', 'a.should eq(1)', 'import "testing"', '@Test', 'import unittest', 'import pytest'])(
  '%s makes a test of a file that is named like one, and of no other',
  (text) => {
    expect([isTest('test_a.rb', text), isTest('test_a.rb', 'run'), isTest('a.rb', text)]).toEqual([true, false, false]);
  },
);
