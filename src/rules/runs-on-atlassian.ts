import { unique } from '../model/lists.ts';
import { enumerateSome } from '../model/text.ts';
import { Unreadable } from '../syntax/limits.ts';
import type { Rule } from './rule.ts';

const MAX_NAMED = 3;

export const runsOnAtlassian: Rule = {
  id: 'runs-on-atlassian',
  severity: 'medium',
  summary: 'The change rules out the Runs on Atlassian badge',
  advice: true,
  help: {
    when: "Nothing in a Forge manifest ruled out the badge, and the change adds something that does: an address under `permissions.external`, configurable egress, a remote, a provider, a dynamic web trigger or a Connect module. Local and reserved hosts and addresses under `navigation` are not counted, nor is one of Atlassian's listed analytics hosts with `category: analytics` and `inScopeEUD: false`.",
    example: {
      'manifest.yml': `
 app: { id: ari:cloud:ecosystem::app/APP_ID }
 permissions:
   scopes: [storage:app]
+  external:
+    images: [cdn.example.com]`,
    },
    why: 'Customers filter the Marketplace by this badge, and one address is enough to lose it. A manifest cannot show that an app has the badge: `forge eligibility` tells that, for a deployed version.',
    fix: 'Bundle images, fonts and scripts with the app, and make web triggers `static`. If the badge does not matter to you, allow the rule in the [policy](policy.md).',
  },

  checkChange({ pair, before, after }) {
    if (!pair.before || before instanceof Unreadable || after instanceof Unreadable) return [];
    const wasPossible = before?.badgeBlockers?.every(({ isStandIn }) => isStandIn) && !before.unknownSections?.length;
    const blockers = after?.badgeBlockers?.filter(({ isStandIn }) => !isStandIn) ?? [];
    const [first] = blockers;
    if (!wasPossible || !first) return [];
    const causes = enumerateSome(unique(blockers.map(({ what }) => what)), MAX_NAMED);
    const message = `If the app has the Marketplace's Runs on Atlassian badge, it loses it because of ${causes}. Nothing in the manifest ruled the badge out before.`;
    return [{ message, line: first.line, subject: '' }];
  },
};
