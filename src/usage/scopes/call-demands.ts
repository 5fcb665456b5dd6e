// Turns a call of an Atlassian API into the scopes that it demands of an app.
import { type Confidence, lowestConfidence } from '../../model/confidence.ts';
import { unique } from '../../model/lists.ts';
import { quote } from '../../model/text.ts';
import type { Needs } from '../../platforms/needs.ts';
import type { Operation } from '../../platforms/operations.ts';
import { scopeSetsAllowing } from '../../platforms/reach.ts';
import type { Product } from '../../platforms/signs.ts';
import type { ApiCall } from '../calls/api-call.ts';
import type { App } from './app.ts';
import { type Candidate, type Demand, demandAt } from './demand.ts';

/** What of an app decides which scopes its calls need. */
type Caller = Pick<App, 'needs' | 'platform'>;

export function demandsOfCall(call: ApiCall, app: Caller): Demand[] {
  const { file, line, client, operations, isExact, owner, canRun } = call;
  if (client === 'forge' && app.needs.client !== 'forge') return [];
  const [only] = isExact && operations.length === 1 ? operations : [];
  const confidence = confidenceIn(call, only, app.needs);
  const description = only && confidence !== 'possible' ? { operation: only.call } : describe(call);
  const demand = { file, line, confidence, operations, ...description, ...scopesOf(call, app), owner, canRun };
  const undocumented = (isExact ? operations : []).flatMap((each) => app.needs.withOperation?.(each.call) ?? []);
  return [
    demand,
    ...undocumented.map((requirement) => ({
      ...demandAt(requirement, file, line),
      owner,
      confidence: lowestConfidence(requirement.confidence, only ? confidence : 'possible'),
    })),
  ];
}

/** A call is certain to need scopes only if it is one known operation, made with the app's own credentials. */
function confidenceIn(call: ApiCall, only: Operation | undefined, needs: Needs): Confidence {
  const isForge = needs.client === 'forge';
  const isOwnClient = call.client === needs.client;
  if (call.isUnlisted) return 'possible';
  const canBeRefused = isOwnClient && only && !(isForge && only.isNeverMissing);
  return lowestConfidence(call.confidence, canBeRefused ? 'certain' : 'likely');
}

function describe({ client, isExact, unlistedCall, operations }: ApiCall): Pick<Demand, 'reason' | 'doubt'> {
  if (client === 'string') return { reason: 'an API path in a string' };
  if (unlistedCall)
    return {
      reason: quote(unlistedCall),
      doubt: `${quote(unlistedCall)} ${isAssetsCall(unlistedCall) ? IN_ASSETS : UNPUBLISHED}`,
    };
  if (!isExact) return { reason: 'a call whose path is not fully known' };
  if (operations.length > 1) return { reason: 'a call that could be any of several API operations' };
  return { reason: "a call that may not use the app's credentials" };
}

const UNPUBLISHED = "is not in Atlassian's published API";
const IN_ASSETS = 'calls Assets, whose scopes scope-audit cannot match to calls';

function isAssetsCall(call: string): boolean {
  return call.includes('/jsm/assets/');
}

function scopesOf(call: ApiCall, app: Caller): Pick<Demand, 'candidates' | 'anyScopeOf'> {
  const candidates = call.operations.map((operation) => candidateFor(operation, call.product, app));
  if (!call.isUnlisted) return { candidates };
  if (isAssetsCall(call.unlistedCall ?? '')) return { candidates: [], anyScopeOf: 'assets' };
  // An unlisted operation may need any scope of its API, even one that a classic scope covers in every listed one.
  const scopes = candidates.flatMap(({ anyOf, unconfirmed = [] }) => [...anyOf, ...unconfirmed].flat());
  return { candidates: [{ anyOf: [unique(scopes)] }] };
}

/** Calls of one operation share one candidate, so that it is judged once. Each platform has its own `Needs`. */
const candidateCache = new Map<Needs, Map<Operation, Candidate>>();

export function candidateFor(operation: Operation, product: Product, app: Caller): Candidate {
  const cache = candidateCache.get(app.needs) ?? new Map<Operation, Candidate>();
  const candidate = cache.get(operation) ?? newCandidate(operation, product, app);
  candidateCache.set(app.needs, cache.set(operation, candidate));
  return candidate;
}

function newCandidate(operation: Operation, product: Product, { needs, platform }: Caller): Candidate {
  const sets = scopeSetsAllowing(operation, product, platform);
  if (needs.client !== 'forge') return { anyOf: sets };
  const documented = operation.oauth.map(({ scopes }) => scopes);
  // An operation that asks for no classic scope is open to every app, though its granular scopes may be in use.
  const anyOf = documented.some(({ length }) => length === 0) ? [[]] : documented;
  const { standIns = {} } = needs;
  const withStandIns = documented
    .filter((set) => set.some((scope) => standIns[scope]))
    .map((set) => set.map((scope) => standIns[scope] ?? scope));
  // `sets` also has the Connect scopes under their Forge names, which are never advised.
  return { anyOf, unconfirmed: [...sets.filter((set) => set.length > 0 && !anyOf.includes(set)), ...withStandIns] };
}
