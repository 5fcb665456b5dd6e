import { allScopes } from './all-scopes.ts';
import { broadScope } from './broad-scope.ts';
import { deprecatedScope } from './deprecated-scope.ts';
import { duplicateKey } from './duplicate-key.ts';
import { dynamicScopes } from './dynamic-scopes.ts';
import { misplacedKeyword } from './misplaced-keyword.ts';
import { missingEgress } from './missing-egress.ts';
import { missingScope } from './missing-scope.ts';
import { mistypedScope } from './mistyped-scope.ts';
import { movedToIgnored } from './moved-to-ignored.ts';
import { redundantScope } from './redundant-scope.ts';
import type { Rule } from './rule.ts';
import { runsOnAtlassian } from './runs-on-atlassian.ts';
import { unknownPlatform } from './unknown-platform.ts';
import { unknownScope } from './unknown-scope.ts';
import { unratedField } from './unrated-field.ts';
import { unreadable } from './unreadable.ts';
import { unusedEgress } from './unused-egress.ts';
import { unusedScope } from './unused-scope.ts';
import { webhookNeedsScope } from './webhook-needs-scope.ts';

/** Every rule, worst first. A new rule is added here and nowhere else. */
export const RULES: readonly Rule[] = [
  unreadable,
  dynamicScopes,
  allScopes,
  unknownScope,
  duplicateKey,
  webhookNeedsScope,
  movedToIgnored,
  unknownPlatform,
  unratedField,
  mistypedScope,
  runsOnAtlassian,
  missingScope,
  missingEgress,
  unusedScope,
  broadScope,
  unusedEgress,
  misplacedKeyword,
  deprecatedScope,
  redundantScope,
];

export function isRule(name: string): boolean {
  return RULES.some(({ id }) => id === name);
}

export function ruleOf(id: string): Rule {
  const rule = RULES.find((candidate) => candidate.id === id);
  if (!rule) throw new Error(`No rule has the id ${id}.`);
  return rule;
}
