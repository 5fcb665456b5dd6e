// Whether the sites that have an app get its new version automatically, and if not, why.
import type { Pair } from '../descriptors/descriptor.ts';
import type { Grant, GrantKind } from '../model/grant.ts';
import { type AppReport, CONSENT_EFFECTS } from '../model/report.ts';
import type { ConsentReason } from '../platforms/consent.ts';
import { platformOf } from '../platforms/index.ts';
import { Unreadable } from '../syntax/limits.ts';
import { lastKeyWins } from '../syntax/tree.ts';
import { isReadable, type Reading } from './reading.ts';

export type Consent = Pick<AppReport, 'consent' | 'consentEffect'>;

/** In a move from Connect, egress and content rules likely need no approval, and the others make no major version. */
const FREE_IN_A_MOVE: GrantKind[] = ['egress', 'content', 'user-data', 'access', 'api-route'];

/** A new app has no installations, and one that is removed or unreadable has no version to judge. */
export async function consentToUpgrade({ before, after }: Pair, reading: Reading, gains: Grant[]): Promise<Consent> {
  if (!before || !after || before.tree instanceof Unreadable || after.tree instanceof Unreadable) return summed([]);
  if (!isReadable(reading.before) || !isReadable(reading.after)) return summed([]);
  const reader = await platformOf(reading.platform).load();
  return summed(
    reader.consent({
      before: { ...reading.before, tree: lastKeyWins(before.tree) },
      after: { ...reading.after, tree: after.tree },
      gained: gains,
    }),
  );
}

/** For a new Forge manifest that takes over the installations of a Connect app. */
export function consentToMove(gains: Grant[], changesLicensing: boolean): Consent {
  const asksForMore = gains.some(({ kind }) => !FREE_IN_A_MOVE.includes(kind));
  const texts = [
    ...(asksForMore ? ['It asks for more than its Connect app held.'] : []),
    ...(changesLicensing ? ["Its licensing differs from its Connect app's."] : []),
  ];
  return summed(texts.map((text) => ({ text, effect: 'approval' })));
}

function summed(reasons: ConsentReason[]): Consent {
  return {
    consent: reasons.map(({ text }) => text),
    consentEffect: CONSENT_EFFECTS.find((effect) => reasons.some((reason) => reason.effect === effect)),
  };
}
