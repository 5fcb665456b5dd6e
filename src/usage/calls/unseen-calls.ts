// Finds the code that may make calls which cannot be seen: an SDK, or anything that is handed the app's client.
import type { ResolvedImport } from '../../codebase/imports/graph.ts';
import { packageNameOf } from '../../codebase/imports/resolve-node.ts';
import type { SourceFile } from '../../codebase/source-file.ts';
import { quote } from '../../model/text.ts';
import { SDKS, type Sdk } from '../../platforms/clients.ts';
import { mayUse, type Requirement } from '../../platforms/needs.ts';
import { type Call, calleeOf, type Expression } from '../../syntax/evaluate/expression.ts';
import type { Program } from '../../syntax/evaluate/program.ts';
import { type Demand, demandAt } from '../scopes/demand.ts';
import { importBehind, onlyValueOf } from './requests.ts';
import type { AppScripts } from './scripts.ts';

/** The calls that give a client with the app's credentials. */
const CLIENT_FACTORIES = { forge: ['asApp', 'asUser'], connect: ['httpClient', 'asUserByAccountId'] };
const FACTORY_NAMES = Object.values(CLIENT_FACTORIES).flat();
const ANY_FACTORY = new RegExp(FACTORY_NAMES.join('|'));

export async function unseenCallsIn(file: SourceFile, scripts: AppScripts): Promise<Demand[]> {
  const doubt = (reason: string, anyScopeOf: Requirement['anyScopeOf'], offset: number): Demand =>
    demandAt({ reason, confidence: 'possible', anyScopeOf }, file.path, file.lineAt(offset));
  const hidden = (name: string, anyScopeOf: Requirement['anyScopeOf'], offset: number): Demand =>
    doubt(`${quote(name)}, whose calls cannot be seen`, anyScopeOf, offset);
  if (file.kind === 'other code') {
    return SDKS.flatMap(({ imports, anyScopeOf }) => {
      const offset = imports && file.search(imports);
      return offset === undefined ? [] : hidden(imports?.exec(file.facts.code)?.[0] ?? '', anyScopeOf, offset);
    });
  }

  const imports = await scripts.codebase.graph.importsOf(file);
  const packages = imports.filter(({ target, isTypeOnly }) => target === 'package' && !isTypeOnly);
  const unlisted = packages.filter((each) => !sdkOf(each));
  const forge = packages.filter(({ specifier }) => specifier === '@forge/api');
  const mayHandOver =
    (file.mentions(ANY_FACTORY) && FACTORY_NAMES.some((name) => file.hasWord(name))) ||
    (forge.length > 0 && unlisted.some((each) => isCalled(each, file)));
  const program = mayHandOver ? await scripts.programOf(file) : undefined;
  const handovers = (program?.calls ?? []).flatMap((call) => {
    if (!program) return [];
    const { name, receiver: object } = calleeOf(call);
    if (object && name === '' && clientIn(object, program) === 'forge')
      return doubt('a request function that is chosen at run time', 'apis', call.node.from);
    const client = clientGivenTo(call, program);
    if (!client) return [];
    if (client === 'connect') return doubt('an API client that is passed to other code', 'apis', call.node.from);
    // Within the repository, the calls of Forge's client are found by their names.
    const receiver = unlisted.find(({ specifier }) => specifier === importBehind(call.callee, program));
    return receiver ? hidden(receiver.specifier, 'everything', receiver.offset) : [];
  });
  const sdks = packages.flatMap((each) => {
    const anyScopeOf = sdkOf(each)?.anyScopeOf;
    return anyScopeOf ? hidden(each.specifier, anyScopeOf, each.offset) : [];
  });
  // Other files then take its names from this file, where they are not looked for.
  const passedOn = forge
    .filter(({ isReExport, names }) => isReExport && names.some(({ inner }) => inner === '*'))
    .map(({ offset }) =>
      demandAt(mayUse('all of `@forge/api`, which is passed on', 'storage:app'), file.path, file.lineAt(offset)),
    );
  return [...sdks, ...handovers, ...passedOn];
}

function sdkOf({ specifier }: ResolvedImport): Sdk | undefined {
  return SDKS.find(({ packages }) => packages?.test(packageNameOf(specifier)));
}

/** Whether a file calls a name that it imports, or a member of one. */
export function isCalled({ names }: ResolvedImport, { facts }: SourceFile): boolean {
  return [...facts.calls.keys()].some((call) => names.some(({ inner }) => call.split('.')[0] === inner));
}

/** Which of the app's clients a call is given, as an argument or as a property of one. */
function clientGivenTo({ args }: Call, program: Program): 'forge' | 'connect' | undefined {
  const values = args.flatMap((each) => (each.kind === 'map' ? each.properties.map(({ value }) => value) : each));
  return values.map((value) => clientIn(value, program)).find(Boolean);
}

function clientIn(expression: Expression, program: Program): 'forge' | 'connect' | undefined {
  const value = onlyValueOf(expression, program) ?? expression;
  if (value.kind === 'module') return value.specifier === '@forge/api' ? 'forge' : undefined;
  const name = value.kind === 'call' ? calleeOf(value).name : '';
  if (CLIENT_FACTORIES.forge.includes(name)) return 'forge';
  // A parameter that keeps the name `httpClient` is recognised where it is used.
  const keepsName = program.text(expression.node) === 'httpClient';
  return CLIENT_FACTORIES.connect.includes(name) && !keepsName ? 'connect' : undefined;
}
