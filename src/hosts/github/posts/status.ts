// One status that every run rewrites, so that an approval turns the required check green without a re-run.
import * as v from 'valibot';
import { uniqueBy } from '../../../model/lists.ts';
import { clip } from '../../../model/text.ts';
import { retrying } from '../../retry.ts';
import type { GitHub } from '../client.ts';
import type { WorkflowJob } from './job.ts';

const MAX_DESCRIPTION = 140;
const [PAGE, MAX_PAGES] = [100, 20];
/** The end of a description, which tells which job and kind of event wrote it. Version 0.1 wrote none. */
const SIGNATURE = /\((push, )?settings (\w+)\)$/;
/** What a passing job writes while another job fails the commit. Stored statuses are recognised by this text. */
const BLOCKED = {
  state: 'failure',
  description: 'Another scope-audit job fails this commit. Set `id` on each',
} as const;

const Statuses = v.array(
  v.object({
    context: v.string(),
    state: v.string(),
    description: v.nullish(v.string(), ''),
    target_url: v.nullish(v.string()),
  }),
);

export interface CommitStatus {
  state: 'success' | 'failure' | 'error';
  description: string;
}

export interface StatusTarget {
  github: GitHub;
  sha: string;
  job: WorkflowJob;
  isPush: boolean;
  url?: string;
}

interface StatusBody {
  state: string;
  description: string;
  url?: string;
}

/** A status that scope-audit wrote. */
interface PostedStatus extends StatusBody {
  isPush: boolean;
  settings?: string;
}

/**
 * `blocked-by-other-job`: this job passes, but one with other settings fails the commit, so the status stays red.
 * `left-to-pull-request`: a pull request's run has judged the commit, and it saw more of the change than this push.
 */
export type StatusDelivery = 'written' | 'blocked-by-other-job' | 'left-to-pull-request';

export function deliverStatus(target: StatusTarget, status: CommitStatus): Promise<StatusDelivery> {
  return target.isPush ? deliverForPush(target, status) : deliverAmongJobs(target, status);
}

async function deliverForPush(target: StatusTarget, status: CommitStatus): Promise<StatusDelivery> {
  const ofPullRequest = async (): Promise<PostedStatus | undefined> =>
    (await historyOf(target)).find(({ isPush }) => !isPush);
  if (await ofPullRequest()) return 'left-to-pull-request';
  const delivery = await deliverAmongJobs(target, status);
  // One push starts both runs, so the other's status may have arrived between the read and the write.
  const overwritten = await ofPullRequest();
  if (overwritten) await write(target, overwritten);
  return overwritten ? 'left-to-pull-request' : delivery;
}

async function deliverAmongJobs(target: StatusTarget, status: CommitStatus): Promise<StatusDelivery> {
  const { id, settings } = target.job;
  const mayOverwriteFailure = status.state === 'success' && id === undefined;
  const readHistory = async (): Promise<PostedStatus[]> => (mayOverwriteFailure ? historyOf(target) : []);
  const isFailedByOtherJob = (history: PostedStatus[]): boolean =>
    failingJobs(history, target).some((other) => other !== settings);
  const history = await readHistory();
  if (!isFailedByOtherJob(history)) {
    await write(target, signed(status, target));
    // Jobs run in parallel, so another job's failure may have arrived between the read and the write.
    if (!isFailedByOtherJob(await readHistory())) return 'written';
  } else if (history[0]?.state !== 'success' && !failingJobs(history, target).includes(settings))
    return 'blocked-by-other-job';
  // This also withdraws this job's own earlier failure, which would keep the other job from ever passing the commit.
  await write(target, signed(BLOCKED, target));
  return 'blocked-by-other-job';
}

/** The settings of each job whose latest status fails the commit. */
function failingJobs(history: PostedStatus[], { isPush }: StatusTarget): string[] {
  const peers = history.filter((entry) => entry.isPush === isPush);
  return uniqueBy(peers, ({ settings }) => settings ?? '')
    .filter(({ state, description }) => state !== 'success' && !description.startsWith(BLOCKED.description))
    .flatMap(({ settings }) => settings ?? []);
}

function contextOf({ id }: WorkflowJob): string {
  return id === undefined ? 'scope-audit' : `scope-audit/${id}`;
}

/** The commit's statuses with this job's name, newest first. */
async function historyOf({ github, sha, job }: StatusTarget): Promise<PostedStatus[]> {
  const statuses: v.InferOutput<typeof Statuses> = [];
  for (let page = 1; page <= MAX_PAGES && statuses.length === (page - 1) * PAGE; page++) {
    const parameters = { ref: sha, per_page: PAGE, page };
    statuses.push(...(await github.get('/repos/{owner}/{repo}/commits/{ref}/statuses', parameters, Statuses)));
  }
  return statuses
    .filter(({ context }) => context === contextOf(job))
    .map(({ state, description, target_url }) => {
      const [, push, settings] = SIGNATURE.exec(description) ?? [];
      return { state, description, url: target_url ?? undefined, isPush: push !== undefined, settings };
    });
}

function signed({ state, description }: CommitStatus, { job, isPush, url }: StatusTarget): StatusBody {
  const signature = ` (${isPush ? 'push, ' : ''}settings ${job.settings})`;
  return { state, description: clip(description, MAX_DESCRIPTION - signature.length) + signature, url };
}

function write(target: StatusTarget, { state, description, url }: StatusBody): Promise<void> {
  const { github, sha, job } = target;
  return retrying(github.clock, async (isRetry) => {
    const [latest] = isRetry ? await historyOf(target) : [];
    if (latest?.state === state && latest.description === description) return;
    const body = { sha, state, description, context: contextOf(job), target_url: url };
    await github.write('POST /repos/{owner}/{repo}/statuses/{sha}', body);
  });
}
