// Turns a platform's table of powers into grants. The same rows make the reference page.
import { GRANT_KINDS, type Grant } from '../model/grant.ts';
import type { Severity } from '../model/severity.ts';
import { quote } from '../model/text.ts';
import { isTextual, type Node } from '../syntax/tree.ts';
import { SPELLINGS, type Written } from './addresses.ts';
import { isLoopback, isReserved, isUnknownHost, originOf, parseAddress } from './origin.ts';
import { otherThan, type Site, sitesAt, switchedOn } from './sites.ts';

/**
 * One kind of power other than a scope. Its texts have holes: `<type>` and `<key>` of the site, and `<value>` for
 * what is written there. A value that is an address has a hole for each of the `SPELLINGS`.
 */
export interface PowerRow<Context> {
  /** Where in the descriptor, as `sitesAt` takes it. */
  at: string[];
  /** A switch there that must be on. */
  when?: string;
  /** A setting there, and the one value of it that gives no power. */
  unless?: [path: string, safe: string | boolean];
  /** What a site holds, a grant each. Without this, it is the site's text. */
  each?: (site: Site, context: Context) => Written[];
  /** What limits the grant, and the line that lists it. */
  restrictions?: (site: Site) => { names: string[]; line: number };
  /** The values that the row is for, or is not for. */
  only?: RegExp;
  except?: RegExp;
  orUnknown?: true;
  name: string;
  severity: Severity;
  /** For an address that stands for every host. It is `critical` unless the row says otherwise. */
  anywhere?: Severity;
  /** What it hands out matters wherever it goes, so the first grant of the row is rated in full for any host. */
  isGraveAnywhere?: true;
  /** A verb phrase that completes "The app can now ...". */
  allows: string;
  /** What is compared, where that is not the name. */
  id?: string;
  /** Other grants that include this one. */
  within?: string[];
  /** It is news only where the base held one of these. */
  amends?: string[];
}

const HOLE = /<(\w+)>/g;
const ADDRESS_HOLE = /<(address|host|origin|server)>/;

export function grantsOf<Context>(rows: PowerRow<Context>[], descriptor: Node, context: Context): Grant[] {
  return rows.flatMap((row) =>
    row.at
      .flatMap((path) => sitesAt(descriptor, path, row.orUnknown))
      .flatMap((site) => valuesAt(site, row, context).map((written) => grantFor(row, site, written))),
  );
}

function valuesAt<Context>(site: Site, row: PowerRow<Context>, context: Context): Written[] {
  const { when, unless, only, except } = row;
  const line = when ? switchedOn(site.value, when) : unless && otherThan(site.value, ...unless);
  if ((when || unless) && line === undefined) return [];
  const values = row.each ? row.each(site, context) : ownText(site, row.name);
  return values
    .filter(({ text }) => (only?.test(text) ?? true) && !except?.test(text))
    .map((written) =>
      line === undefined ? written : { ...written, line, otherLine: written.otherLine ?? written.line },
    );
}

/** A name without a value is gained by the site being there. */
function ownText({ value, line }: Site, name: string): Written[] {
  if (!name.includes('<value>')) return [{ text: '', line }];
  return isTextual(value) ? [{ text: value.value, line: value.line }] : [];
}

function grantFor<Context>(row: PowerRow<Context>, site: Site, written: Written): Grant {
  const { type, key } = site;
  const restrictions = row.restrictions?.(site);
  const { text, line, otherLine, inferred } = written;
  const isAddress = ADDRESS_HOLE.test(row.name);
  const host = isAddress ? parseAddress(text).host : '';
  const holes: Record<string, string> = { type, key, value: text, address: text, host };
  if (isAddress) holes.origin = shownOrigin(text);
  const fill = (template: string, values: Record<string, string>): string =>
    template.replace(HOLE, (_, hole: string) => values[hole] ?? '');
  const spell = (template: string): string[] => {
    const form = ADDRESS_HOLE.exec(template)?.[1] as keyof typeof SPELLINGS | undefined;
    if (!form) return [fill(template, holes)];
    return SPELLINGS[form](text).map((spelling) => fill(template, { ...holes, [form]: spelling }));
  };
  const inWords = (whole: string, hole: string): string =>
    host === '*' && ADDRESS_HOLE.test(whole) ? 'any host' : quote(holes[hole] ?? '');
  const [id, ...within] = [row.id ?? row.name, ...(row.within ?? [])].flatMap(spell);
  return {
    kind: GRANT_KINDS.find((kind) => row.name.startsWith(kind)) ?? 'module',
    name: fill(row.name, holes),
    severity: row.severity,
    description: row.allows.replace(HOLE, inWords),
    line,
    otherLine,
    via: [],
    inferred,
    id,
    within,
    amends: row.amends?.flatMap(spell),
    ...(restrictions && { restrictions: restrictions.names, line: restrictions.line }),
    ...(isAddress && ratingOf(written, row)),
  };
}

function shownOrigin(text: string): string {
  if (text.trim() === '*') return '*';
  const isBare = isUnknownHost(text) && !/[/{]|<[%?]/.test(text);
  // A variable of PHP comes wrapped as `${$name}`.
  return isBare ? text.trim() : originOf(text).replace(/\$\{(\$[^}]*)\}/g, '$1');
}

/** How an address changes its row's rating. */
function ratingOf<Context>(
  { text, isElsewhere }: Written,
  { anywhere = 'critical', isGraveAnywhere, name, severity }: PowerRow<Context>,
): Partial<Grant> {
  if (parseAddress(text).host === '*') return { severity: anywhere };
  if (isLoopback(text)) return { severity: 'low', note: 'That is the local machine.' };
  if (isReserved(text)) return { severity: 'low', note: 'That name is reserved, so no real host has it.' };
  if (!isUnknownHost(text) || isElsewhere) return {};
  const asFirst = isGraveAnywhere && { prefix: name.replace(HOLE, ''), severity };
  return { severity: 'low', note: 'Its host is filled in elsewhere.', asFirst };
}
