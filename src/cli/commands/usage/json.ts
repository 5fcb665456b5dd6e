import type { Evidence } from '../../../model/grant.ts';
import type { HostUsage } from '../../../model/hosts.ts';
import { uniqueBy } from '../../../model/lists.ts';
import { MAX_EVIDENCE, type ScopeUsage } from '../../../model/usage.ts';
import { stringify } from '../../../render/json.ts';
import { declaredScopes, type ListedApp, notesOn, refusedCalls } from './listed-app.ts';

export function usageJson(apps: ListedApp[]): string {
  return stringify({ version: 1, apps: apps.map(appJson) });
}

function appJson(listed: ListedApp): object {
  const { app, usage, egress } = listed;
  const notes = notesOn(listed);
  const calls = usage?.demands.filter(({ operation }) => operation).map(placeJson) ?? [];
  return {
    path: app.path,
    platform: app.platform,
    key: app.key,
    scopes: declaredScopes(listed).map(needJson),
    calls: uniqueBy(calls, (call) => JSON.stringify(call)),
    missing: refusedCalls(listed).map((missing) => ({ ...placeJson(missing), scopes: missing.scopes })),
    suggested: usage?.suggested ?? [],
    hosts: egress.hosts.map(needJson),
    missingHosts: egress.missingHosts.map(({ file, line, name }) => ({ file, line, name })),
    notes: notes.length > 0 ? notes : undefined,
  };
}

function needJson({ name, need, evidence, narrower }: ScopeUsage | HostUsage): object {
  return { name, need, evidence: evidence.slice(0, MAX_EVIDENCE).map(placeJson), narrower };
}

function placeJson({ file, line, operation, reason }: Evidence): Evidence {
  return { file, line, operation, reason };
}
