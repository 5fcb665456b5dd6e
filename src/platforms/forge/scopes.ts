// Forge's scopes and their ratings. Only Bitbucket's are a closed list, so any other name is rated too, by its verb.
import type { Severity } from '../../model/severity.ts';
import { Catalogue, type ScopeInfo } from '../catalogue.ts';
import { connectScopes } from '../connect/scopes.ts';
import { COUNTERPARTS } from '../counterparts.ts';
import administrative from './administrative.json' with { type: 'json' };
import { BITBUCKET_SCOPES, RENAMED_SCOPES, weakerThan } from './core-scopes.ts';
import { describeInWords } from './descriptions.ts';
import names from './names.json' with { type: 'json' };

/** The first row that fits a name rates it. What fits none is `high`. */
const RATINGS: [RegExp, Severity][] = [
  [/^storage:app$/, 'low'],
  [/^(admin|manage|act-as-user):/, 'critical'],
  [/^delete:(repository|project|space)(:|$)/, 'critical'],
  [/^(write|delete):[^:]*(permission|group)/, 'critical'],
  [/^read:(email-address|[^:]*-token|media-credentials)(:|$)/, 'high'],
  [/^(read|readonly|search|view|validate|report):/, 'medium'],
];

const listed = new Set(names.scopes);

function severityOf(name: string): Severity {
  const counterpart = COUNTERPARTS.find(({ forge }) => forge === name);
  const asConnect = counterpart && connectScopes.get(counterpart.connect)?.severity;
  const byOperations = administrative.includes(name) ? 'critical' : undefined;
  return asConnect ?? byOperations ?? RATINGS.find(([pattern]) => pattern.test(name))?.[1] ?? 'high';
}

export function rateByName(name: string): ScopeInfo {
  const words = describeInWords(name) ?? 'Use a scope that this version of scope-audit does not know';
  const isAdministrative = administrative.includes(name) && !name.startsWith('manage:');
  return {
    severity: severityOf(name),
    allows: isAdministrative ? `${words}, as only an administrator can` : words,
    not: weakerThan(name).filter((other) => listed.has(other)),
  };
}

export const forgeScopes = new Catalogue(
  { ...BITBUCKET_SCOPES, ...RENAMED_SCOPES },
  { names: listed, describe: rateByName },
);

export function describeForgeScope(name: string): ScopeInfo | undefined {
  return forgeScopes.get(name) ?? (/bitbucket/i.test(name) ? undefined : rateByName(name));
}
