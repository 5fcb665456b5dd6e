// Turns a platform's table of powers other than scopes into grants. docs/powers.md is generated from the same rows.
import { GRANT_KINDS, type Grant, type Party } from '../model/grant.ts';
import type { Severity } from '../model/severity.ts';
import { quote } from '../model/text.ts';
import { isTextual, type Node } from '../syntax/tree.ts';
import { ADDRESS_FORMS, type WrittenValue } from './address-coverage.ts';
import { isLoopback, isReserved, isUnknownHost, originOf, parseAddress } from './origin.ts';
import { lineIfEnabled, lineUnlessEqual, matchPath, type PathMatch } from './path-query.ts';

/**
 * One kind of power other than a scope. `name`, `allows`, `id` and the lists of names are templates with these holes:
 *
 * - `<type>` and `<key>`: those fields of the `PathMatch`
 * - `<value>`: the text that is written there
 * - `<address>`, `<host>`, `<origin>` and `<server>`: that text as an address, in one of the `ADDRESS_FORMS`
 */
export interface PowerRow<Context> {
  /** Where the power is declared, as paths for `matchPath`. */
  at: string[];
  /** The row also applies where a section on the path cannot be read. */
  orUnknown?: true;
  /** The row applies only if this switch, at a path below the match, is on. */
  when?: string;
  /** The row does not apply if this setting, at a path below the match, has this value. */
  unless?: [path: string, safe: string | boolean];
  /** The values at a match, each of which makes a grant. By default that is the matched text itself. */
  each?: (match: PathMatch, context: Context, descriptor: Node) => WrittenValue[];
  /** The row applies only to the values that match `only`, and not to those that match `except`. */
  only?: RegExp;
  except?: RegExp;

  name: string;
  /** A verb phrase that completes "The app can now ...". */
  allows: string;
  severity: Severity;
  /** The severity for an address that stands for every host. By default that is `critical`. */
  severityForAnyHost?: Severity;
  /** The app's first grant from this row keeps its severity even if its host is a placeholder. */
  firstAlwaysCounts?: true;

  /** For a row about an OAuth provider, templates for the provider's key and for its scope. */
  provider?: { name: string; scope?: string };

  /** The name by which grants are compared, if that is not `name`. */
  id?: string;
  /** The names of wider grants that include this one. */
  coveredBy?: string[];
  /** The grant is a gain only if the base held one of these. */
  onlyIfBaseHad?: string[];
  /** What limits the grant, and the line that lists it. */
  restrictions?: (match: PathMatch) => { names: string[]; line: number };
}

const HOLE = /<(\w+)>/g;
const ADDRESS_HOLE = /<(address|host|origin|server)>/;

export function grantsOf<Context>(rows: PowerRow<Context>[], descriptor: Node, context: Context): Grant[] {
  return rows.flatMap((row) =>
    row.at
      .flatMap((path) => matchPath(descriptor, path, row.orUnknown))
      .flatMap((match) => valuesAt(match, row, context, descriptor).map((written) => grantFor(row, match, written))),
  );
}

function valuesAt<Context>(
  match: PathMatch,
  row: PowerRow<Context>,
  context: Context,
  descriptor: Node,
): WrittenValue[] {
  const { when, unless, only, except } = row;
  const line = when ? lineIfEnabled(match.value, when) : unless && lineUnlessEqual(match.value, ...unless);
  if ((when || unless) && line === undefined) return [];
  const values = row.each ? row.each(match, context, descriptor) : ownText(match, row.name);
  return values
    .filter(({ text }) => (only?.test(text) ?? true) && !except?.test(text))
    .map((written) =>
      line === undefined ? written : { ...written, line, otherLine: written.otherLine ?? written.line },
    );
}

/** A row whose name has no `<value>` makes one grant for each match, whatever is written there. */
function ownText({ value, line }: PathMatch, name: string): WrittenValue[] {
  if (!name.includes('<value>')) return [{ text: '', line }];
  return isTextual(value) ? [{ text: value.value, line: value.line }] : [];
}

function grantFor<Context>(row: PowerRow<Context>, match: PathMatch, written: WrittenValue): Grant {
  const { type, key } = match;
  const restrictions = row.restrictions?.(match);
  const { text, line, otherLine, inferred } = written;
  const isAddress = ADDRESS_HOLE.test(row.name);
  const host = isAddress ? parseAddress(text).host : '';
  const holes: Record<string, string> = { type, key, value: text, address: text, host };
  if (isAddress) holes.origin = shownOrigin(text);
  const fill = (template: string, values: Record<string, string>): string =>
    template.replace(HOLE, (_, hole: string) => values[hole] ?? '');
  /** A template's canonical name, followed by those of the wider addresses that cover it. */
  const canonicalNames = (template: string): string[] => {
    const form = ADDRESS_HOLE.exec(template)?.[1] as keyof typeof ADDRESS_FORMS | undefined;
    if (!form) return [fill(template, holes)];
    return ADDRESS_FORMS[form](text).map((spelling) => fill(template, { ...holes, [form]: spelling }));
  };
  const inWords = (whole: string, hole: string): string =>
    host === '*' && ADDRESS_HOLE.test(whole) ? 'any host' : quote(holes[hole] ?? '');
  const partyOf = ({ provider, allows }: PowerRow<Context>): Party | undefined => {
    if (provider)
      return {
        kind: 'provider',
        name: fill(provider.name, holes),
        scope: provider.scope && fill(provider.scope, holes),
      };
    if (!isAddress) return undefined;
    const description = allows.replace(HOLE, (whole, hole: string) =>
      ADDRESS_HOLE.test(whole) && host !== '*' ? 'this host' : inWords(whole, hole),
    );
    return { kind: 'host', name: host, description };
  };
  const [id, ...coveredBy] = [row.id ?? row.name, ...(row.coveredBy ?? [])].flatMap(canonicalNames);
  return {
    kind: GRANT_KINDS.find((kind) => row.name.startsWith(kind)) ?? 'module',
    name: fill(row.name, holes),
    severity: row.severity,
    description: row.allows.replace(HOLE, inWords),
    party: partyOf(row),
    line,
    otherLine,
    via: [],
    inferred,
    id,
    coveredBy,
    onlyIfBaseHad: row.onlyIfBaseHad?.flatMap(canonicalNames),
    ...(restrictions && { restrictions: restrictions.names, line: restrictions.line }),
    ...(isAddress && ratingOf(written, row)),
  };
}

/** The origin for a grant's name. A bare placeholder such as `BASE_URL` stays as it is written. */
function shownOrigin(text: string): string {
  if (text.trim() === '*') return '*';
  const isBare = isUnknownHost(text) && !/[/{]|<[%?]/.test(text);
  // A PHP variable arrives as `${$name}`, and is shown as `$name`.
  return isBare ? text.trim() : originOf(text).replace(/\$\{(\$[^}]*)\}/g, '$1');
}

/** An address for every host raises the row's severity, and one that names no real host lowers it. */
function ratingOf<Context>(
  { text, isUndefinedRemote }: WrittenValue,
  { severityForAnyHost = 'critical', firstAlwaysCounts, name, severity }: PowerRow<Context>,
): Partial<Grant> {
  if (parseAddress(text).host === '*') return { severity: severityForAnyHost };
  if (isLoopback(text)) return { severity: 'low', note: 'That is the local machine.' };
  // A script from such a URL is code that the review did not see, so a row rated `high` keeps its severity.
  if (/^\s*(data|blob):\s*$/i.test(text) && severity === 'medium')
    return { severity: 'low', note: 'That is content made in the browser, and not a host.' };
  if (isReserved(text)) return { severity: 'low', note: 'That name is reserved, so no real host has it.' };
  if (!isUnknownHost(text) || isUndefinedRemote) return {};
  const asFirst = firstAlwaysCounts && { prefix: name.replace(HOLE, ''), severity };
  return { severity: 'low', note: 'The host is a placeholder that is filled in later.', asFirst };
}
