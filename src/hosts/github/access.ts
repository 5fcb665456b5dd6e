// Asks GitHub who has write access and who is in a team.
import * as v from 'valibot';
import type { AccessChecker } from '../../model/conversation.ts';
import type { GitHub } from './client.ts';
import { RefusedError, unlessRefused } from './errors.ts';

const Permission = v.object({ permission: v.string() });
const Membership = v.object({ state: v.string() });

/** The statuses of a token that cannot read teams. 401 is among them, so that an expired one does not stop the audit. */
const UNREADABLE = [401, 403, 404];

/** `teams` is the client for looking up teams, which may have a token of its own. */
export function accessChecker(github: GitHub, teams = github): AccessChecker {
  return {
    async canWrite(username) {
      try {
        const { permission } = await github.get(
          '/repos/{owner}/{repo}/collaborators/{username}/permission',
          { username },
          Permission,
        );
        return ['admin', 'maintain', 'write'].includes(permission) ? 'yes' : 'no';
      } catch (error) {
        if (error instanceof RefusedError && [403, 404].includes(error.status))
          return error.status === 404 ? 'no' : 'unknown';
        throw error;
      }
    },
    async isInTeam(username, team) {
      const [org, team_slug] = team.split('/');
      const route = '/orgs/{org}/teams/{team_slug}';
      const membership = await unlessRefused(
        UNREADABLE,
        teams.get(`${route}/memberships/{username}`, { org, team_slug, username }, Membership),
      );
      if (membership) return membership.state === 'active' ? 'yes' : 'no';
      // A token that cannot read teams gets the same 404 as a non-member does.
      const isReadable = await unlessRefused(UNREADABLE, teams.get(route, { org, team_slug }, v.object({})));
      return isReadable ? 'no' : 'unknown';
    },
  };
}
