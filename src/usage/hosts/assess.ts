// Compares the hosts that an app reaches with the addresses that its manifest allows.

import { bySurestFirst } from '../../model/confidence.ts';
import type { Evidence } from '../../model/grant.ts';
import type { HostUsage, MissingHost } from '../../model/hosts.ts';
import { unique, uniqueBy } from '../../model/lists.ts';
import { EGRESS_KINDS, type EgressKind } from '../../platforms/forge/egress.ts';
import { isLoopback, isReserved } from '../../platforms/origin.ts';
import { asSubject } from '../scopes/demand.ts';
import { allowedBy, allows, type Declared, type DeclaredAddress, overlaps } from './declared.ts';
import { type HostUse, isPattern, type Target } from './host-use.ts';

/** `own` is the place of the address in the manifest. */
export function usageOfAddress(address: DeclaredAddress, uses: HostUse[], own: Omit<Evidence, 'reason'>): HostUsage {
  const { name, kind, host, place: declaration } = address;
  const unknown = (evidence: Evidence[]): HostUsage => ({ name, need: 'unknown', evidence, declaration });
  if (!kind) return unknown([{ ...own, reason: 'uses of this kind of egress are not looked for' }]);
  if (address.isUnknown) return unknown([{ ...own, reason: 'the address is filled in elsewhere' }]);

  const related = uses.filter(({ kinds, target }) => kinds.includes(kind) && (!target || overlaps(address, target)));
  const shown = related
    .filter(({ confidence, target }) => confidence !== 'possible' && target && allows(address, target))
    .sort(bySurestFirst);
  const hosts = unique(shown.flatMap(({ target }) => (target ? addressOf(target) : [])));
  const doubts = [
    ...related
      .filter(({ target }) => !target || !hosts.includes(addressOf(target)))
      .sort((a, b) => relevance(b, host) - relevance(a, host)),
    ...(kind === 'client' && host === '*' ? [{ ...own, reason: 'popups, which this address also allows' }] : []),
  ];
  if (shown.length === 0 && doubts.length > 0) return unknown(evidenceOf(doubts).map(asDoubt));
  if (shown.length === 0) return { name, need: 'unused', evidence: [], declaration };
  const isTooWide = isPattern(host) && doubts.length === 0 && !shown.some(({ target }) => target?.host === host);
  return {
    name,
    need: 'used',
    evidence: evidenceOf(shown),
    narrower: isTooWide ? hosts.sort() : undefined,
    declaration,
  };
}

/** The likeliest cause comes first: a package that is named like the host, a line that names it, then the rest. */
function relevance({ target, reason }: HostUse, host: string): number {
  const [owner = ''] = host.split('.').slice(-2);
  if (target) return target.host === host ? 2 : 0;
  return owner.length > 3 && reason.includes(owner) ? 3 : 1;
}

function asDoubt({ reason = '', ...place }: Evidence): Evidence {
  return { ...place, reason: `${asSubject(reason)} may need it` };
}

function evidenceOf(uses: Evidence[]): Evidence[] {
  return uniqueBy(uses, ({ file, line }) => `${line} ${file}`).map(({ file, line, reason }) => ({
    file,
    line,
    reason,
  }));
}

/** How a manifest names a host. HTTPS goes without saying. */
function addressOf({ scheme, host }: Target): string {
  return scheme === 'wss' ? `wss://${host}` : host;
}

export async function missingHostsOf(uses: HostUse[], declared: Declared): Promise<MissingHost[]> {
  const missing: MissingHost[] = [];
  for (const { file, line, reason, kinds, target, confidence, canRun } of uses) {
    const [kind] = kinds;
    if (!kind || !target || confidence !== 'certain' || !needsEntry(target, kind, declared)) continue;
    if ((await canRun?.()) === false) continue;
    const elsewhere = declared.addresses.find((other) => other.host === target.host)?.kind;
    const address = addressOf(target);
    const listedUnder = elsewhere && EGRESS_KINDS[elsewhere].path;
    missing.push({
      file,
      line,
      reason,
      name: `egress:${kind}:${address}`,
      address,
      list: EGRESS_KINDS[kind].path,
      listedUnder,
    });
  }
  return uniqueBy(missing, ({ file, line, name }) => `${name} ${line} ${file}`);
}

/** Whether Forge is sure to refuse a URL, and an entry would mend that. Forge takes no entry for plain HTTP. */
function needsEntry(target: Target, kind: EgressKind, { addresses, remotes, isOpen }: Declared): boolean {
  const { scheme, host } = target;
  const isRealHost = ['https', 'wss'].includes(scheme) && !isPattern(host) && !isLoopback(host) && !isReserved(host);
  const isListed = addresses.some(
    (address) => address.kind === kind && (address.isUnknown || overlaps(address, target)),
  );
  const isFree = EGRESS_KINDS[kind].free.some((address) => allows(allowedBy(address), target));
  return isRealHost && !isOpen && !isListed && !isFree && !remotes.some((remote) => overlaps(remote, target));
}
