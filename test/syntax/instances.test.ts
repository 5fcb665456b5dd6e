// What the evaluator takes the object of a class to hold.
import { expect, test } from 'vitest';
import { js, py, scopesIn } from './support.ts';

const DATA_CLASS = 'class A:\n    name = "a"\n    wanted = ["issue"]';
const FLAG = '    is_full = False';
const BY_FLAG = '["wiki"] if A().is_full else ["issue"]';

test.for([
  { what: 'the fields of its class', file: js('new A().wanted', `class A { wanted = ['issue']; }`), scopes: ['issue'] },
  { what: "a data class's arguments, in order", file: py('A("b", ["wiki"]).wanted', DATA_CLASS), scopes: ['wiki'] },
  { what: "a data class's keyword arguments", file: py('A(wanted=["wiki"]).wanted', DATA_CLASS), scopes: ['wiki'] },
  { what: "a data class's defaults", file: py('A("b").wanted', DATA_CLASS), scopes: ['issue'] },
  { what: 'anything after a spread', file: py('A(*given).wanted', DATA_CLASS), scopes: ['issue', 'dynamic-scopes'] },
  {
    what: 'no argument that its constructor ignores',
    file: py('A("b", ["wiki"]).wanted', `${DATA_CLASS}\n    def __init__(self, a, b):\n        pass`),
    scopes: ['issue'],
  },
  {
    what: 'anything, when its arguments go to a constructor that is not seen',
    file: js(`new A(['wiki']).wanted`, `class A extends Other { wanted = ['issue']; }`),
    scopes: ['dynamic-scopes'],
  },
  {
    what: 'the methods of its class',
    file: js('new A().wanted()', `class A { wanted() { return ['issue']; } }`),
    scopes: ['issue'],
  },
  {
    what: "not another object's list, when its own is unknown",
    file: js('new A(load()).wanted', `class A { constructor(a) { this.wanted = a; } }\nnew A(['issue']);`),
    scopes: ['dynamic-scopes'],
  },
  {
    what: 'any flag, when its superclass is not known',
    file: py(BY_FLAG, `from pydantic import BaseSettings\nclass A(BaseSettings):\n${FLAG}`),
    scopes: ['issue', 'wiki'],
  },
  {
    what: 'its own list, when its superclass is not known',
    file: py('A().wanted', 'from pydantic import BaseSettings\nclass A(BaseSettings):\n    wanted = ["issue"]'),
    scopes: ['issue'],
  },
  {
    what: 'its own flag, when its superclass is known',
    file: py(BY_FLAG, `class B:\n    name = "b"\nclass A(B):\n${FLAG}`),
    scopes: ['issue'],
  },
])('an object holds $what', async ({ file, scopes }) => {
  expect(await scopesIn(file)).toEqual(scopes);
});
