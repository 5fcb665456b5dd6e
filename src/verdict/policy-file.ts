// Reads a policy file, or says on which line it is wrong and what was probably meant.
import picomatch from 'picomatch';
import * as v from 'valibot';
import { EVERY_FILE } from '../descriptors/descriptor.ts';
import { enumerate, nearest, quote } from '../model/text.ts';
import { hasForgeVerb } from '../platforms/forge/core-scopes.ts';
import { likelyMeant } from '../platforms/scope-list.ts';
import { isRule } from '../rules/index.ts';
import { parseYaml } from '../syntax/data/yaml.ts';
import { decode } from '../syntax/decode.ts';
import { attempt, MAX_BYTES, Unreadable } from '../syntax/limits.ts';
import { lineIndex } from '../syntax/lines.ts';
import { entriesAt, isEmpty, type Node, options } from '../syntax/tree.ts';
import { FIXED_NAMES, isFixedName, PREFIXES } from './names.ts';
import type { Policy, PolicyErrors } from './policy.ts';
import { AllowanceSchema, DescriptorSchema, type PolicyFile, PolicySchema } from './policy-schema.ts';

const MAX_MISTAKES = 10;
const EXPECTED: Record<string, string> = { array: 'a list', string: 'text', record: 'a map', strict_object: 'a map' };

type KeyPath = (string | number)[];
type Mistake = { path: KeyPath; message: string };

export function parsePolicy(bytes: Buffer): Policy | PolicyErrors {
  if (bytes.length > MAX_BYTES)
    return [{ line: 1, message: 'The file is too large to be a policy. Check that it is the right file.' }];
  const source = decode(bytes);
  const tree = attempt(() => parseYaml(source, lineIndex(source)));
  if (tree instanceof Unreadable) return [tree];
  const data = toData(tree) ?? {};
  if (Array.isArray(data)) return [{ line: tree.line, message: 'The policy must be a map, not a list.' }];
  const result = v.safeParse(PolicySchema, data);
  const mistakes = result.success ? misspellings(result.output) : result.issues.map(describeIssue);
  if (result.success && mistakes.length === 0) return compile(result.output);
  return mistakes
    .slice(0, MAX_MISTAKES)
    .map(({ path, message }) => ({ line: lineOf(tree, path), message }))
    .sort((a, b) => a.line - b.line);
}

function compile(file: PolicyFile): Policy {
  const descriptors = (file.descriptors ?? []).map(({ path, platform }) => ({ matches: glob(path), platform }));
  const ignored = (file.ignore ?? []).map(glob);
  const declaredPlatformOf = (path: string): Pick<(typeof descriptors)[number], 'platform'> | undefined => {
    const named = descriptors.find(({ matches }) => matches(path));
    return named && { platform: named.platform };
  };
  const isIgnored = (path: string): boolean => !declaredPlatformOf(path) && ignored.some((matches) => matches(path));
  return {
    failOn: file['fail-on'],
    commentOn: file['comment-on'],
    approvers: (file.approvers ?? []).map((name) => name.replace(/^@/, '')),
    selection: descriptors.length + ignored.length > 0 ? { declaredPlatformOf, isIgnored } : EVERY_FILE,
    allow: (file.allow ?? []).map(({ path, ...allowance }) => ({
      ...allowance,
      appliesTo: path ? glob(path) : () => true,
    })),
    deny: file.deny ?? [],
    severity: file.severity ?? {},
  };
}

/** A leading `!` does not negate the glob. In `ignore` that would turn off the audit of every other file. */
function glob(pattern: string): (path: string) => boolean {
  const matches = picomatch(pattern.replace(/\/$/, '/**').replace(/^\.?\/(?=.)/, ''), { dot: true, nonegate: true });
  return (path) => path === pattern || matches(path);
}

/** The tree as plain data. A key without a value counts as left out. */
function toData(node: Node): unknown {
  if (node.type === 'list') return node.items.map(toData);
  if (node.type !== 'map') return 'value' in node ? node.value : null;
  return Object.fromEntries(
    node.entries.map(({ key, value }) => [key, options(value).every(isEmpty) ? undefined : toData(value)]),
  );
}

function lineOf(tree: Node, path: KeyPath): number {
  let [node, line]: [Node | undefined, number] = [tree, tree.line];
  for (const step of path) {
    const entry: { value?: Node; line?: number } | undefined =
      node?.type === 'list'
        ? { value: node.items[Number(step)] }
        : node && entriesAt(node).find(({ key }) => key === step);
    node = entry?.value;
    line = entry?.line ?? node?.line ?? line;
  }
  return line;
}

function describeIssue(issue: v.BaseIssue<unknown>): Mistake {
  const path = (issue.path ?? []).map(({ key }) => key as string | number);
  const subject = path.length > 0 ? quote(path.filter((step) => typeof step === 'string').join('.')) : 'The policy';
  const last = String(path.at(-1));
  const isAboutKey = issue.path?.at(-1)?.origin === 'key';
  if (isAboutKey && issue.expected === 'never') {
    const schema = path.length === 1 ? PolicySchema : path[0] === 'allow' ? AllowanceSchema : DescriptorSchema;
    return {
      path,
      message: `Unknown key ${quote(last)}. The nearest valid key is ${quote(nearest(last, Object.keys(schema.entries)) ?? '')}.`,
    };
  }
  if (isAboutKey) return { path, message: `${quote(last)} is missing. Add it.` };
  if (issue.kind === 'validation')
    return { path, message: `${subject} has the value ${quote(String(issue.input))}. ${issue.message}` };
  const values = issue.type === 'picklist' ? (issue.expected?.match(/[\w-]+/g) ?? []) : [];
  const meant = nearest(String(issue.input), values, 3);
  const expected = EXPECTED[issue.type] ?? enumerate(values.map(quote), 'or');
  return {
    path,
    message: `${subject} must be ${expected}, not ${quote(typeof issue.input === 'string' ? issue.input : issue.received)}.${meant ? ` Did you mean ${quote(meant)}?` : ''}`,
  };
}

/** Finds the mistakes that the schema cannot. A mistyped name in `deny`, for one, would silently deny nothing. */
function misspellings({ allow = [], deny = [], severity = {} }: PolicyFile): Mistake[] {
  const names: [KeyPath, string][] = [
    ...allow.map(({ grant }, index): [KeyPath, string] => [['allow', index, 'grant'], grant]),
    ...deny.map((name, index): [KeyPath, string] => [['deny', index], name]),
    ...Object.keys(severity).map((name): [KeyPath, string] => [['severity', name], name]),
  ];
  const dates = allow.flatMap(({ until }, index) =>
    until && new Date(until).toISOString().slice(0, 10) !== until
      ? {
          path: ['allow', index, 'until'],
          message: `${quote(until)} is not a day of the calendar. Check the month and the day.`,
        }
      : [],
  );
  const typos = names.flatMap(([path, name]) => {
    if (canMatch(name)) return [];
    const meant = correctionOf(name);
    const hint = meant ? `Did you mean ${quote(meant)}?` : '`scope-audit explain` lists the scopes.';
    return { path, message: `${quote(name)} matches no grant and no rule. ${hint}` };
  });
  return [...dates, ...typos];
}

/**
 * Whether a name could match any finding. Forge keeps adding scopes, so any name in their form passes. A pattern passes
 * unless its prefix looks like a misspelling of a known one.
 */
function canMatch(name: string): boolean {
  const [start = ''] = name.split(/[:@]/);
  const isForgeScope =
    (hasForgeVerb(name) || /^report:|^[a-z-]+:[^:]+:[a-z-]+$|:.*(jira|confluence)/.test(name)) &&
    !/bitbucket/.test(name);
  if (isFixedName(name) || isRule(start) || PREFIXES.includes(start) || isForgeScope) return true;
  return name.includes('*') && correctionOf(name) === undefined;
}

function correctionOf(name: string): string | undefined {
  if (!name.includes('*')) return likelyMeant(name, FIXED_NAMES) ?? withKnownPrefix(name);
  return hasForgeVerb(name) ? undefined : withKnownPrefix(name);
}

function withKnownPrefix(name: string): string | undefined {
  const [start = ''] = name.split(/[:@]/);
  const starts = [...PREFIXES, ...FIXED_NAMES.map((fixed) => fixed.replace(/:.*/, ''))];
  const meant = start.includes('*') ? undefined : nearest(start, starts, 2);
  return meant === undefined || meant.toLowerCase() === start.toLowerCase() ? undefined : name.replace(start, meant);
}
