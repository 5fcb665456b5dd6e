// Works out which files changed between two commits on GitHub.
import * as v from 'valibot';
import { groupBy } from '../../../model/lists.ts';
import type { ChangedFile, ChangeSet } from '../../../sources/change-set.ts';
import { RetriesExhaustedError, TransientError } from '../../retry.ts';
import type { GitHub } from '../client.ts';
import { RefusedError } from '../errors.ts';
import type { PullRequest } from '../pull-request.ts';
import { GitHubRepository } from './repository.ts';
import { diffTrees, type TreeDifference } from './trees.ts';

const COMPARE = '/repos/{owner}/{repo}/compare/{basehead}';
/** Compare lists at most this many files, and does not say when it stops. */
const COMPARE_CAP = 300;
/** The patch of a submodule that is added or points at another commit. Nothing else in the reply marks a submodule. */
const SUBMODULE_PATCH = /^@@ .* @@\n(-Subproject commit \w+\n)?\+Subproject commit \w+\n?$/;

const FileReply = v.pipe(
  v.object({
    filename: v.string(),
    status: v.string(),
    previous_filename: v.nullish(v.string()),
    patch: v.nullish(v.string()),
  }),
  v.transform(
    ({ filename, status, previous_filename, patch }): ChangedFile => ({
      before: status === 'added' || status === 'copied' ? undefined : (previous_filename ?? filename),
      after: status === 'removed' ? undefined : filename,
      patch: patch ?? undefined,
      submodule: SUBMODULE_PATCH.test(patch ?? '') ? filename : undefined,
    }),
  ),
);
const CompareReply = v.pipe(
  v.object({ merge_base_commit: v.object({ sha: v.string() }), files: v.nullish(v.array(FileReply), []) }),
  v.transform(({ merge_base_commit, files }): CompareResult => ({ mergeBase: merge_base_commit.sha, listed: files })),
);

interface CompareResult {
  /** Undefined when the two commits share no history. */
  mergeBase?: string;
  /** The changed files that GitHub lists, which may not be all. */
  listed: ChangedFile[];
}

/** The changes from the merge base of `base` and `head` to `head`. Undefined when the two share no history. */
export async function changesSince(
  github: GitHub,
  base: string,
  head: string,
  pull?: PullRequest,
): Promise<ChangeSet | undefined> {
  const { mergeBase, listed } = await compare(github, base, head);
  if (!mergeBase) return undefined;
  // GitHub cuts the list short without saying so. It is complete only if the pull request's own count agrees with it.
  const isComplete =
    pull?.head === head &&
    pull.counted.files === listed.length &&
    listed.length > 0 &&
    (listed.length < COMPARE_CAP || [base, mergeBase].includes(pull.counted.base));
  return isComplete
    ? { repository: new GitHubRepository(github), base: mergeBase, head, files: listed }
    : changesBetween(github, mergeBase, head, listed);
}

/** The changes from `base` itself to `head`. `listed` are the changed files that are already known, with their patches. */
export async function changesBetween(
  github: GitHub,
  base: string | null,
  head: string,
  listed: ChangedFile[] = [],
): Promise<ChangeSet> {
  const files = [...listed, ...unlistedFiles(await diffTrees(github, base ?? undefined, head), listed)];
  return { repository: new GitHubRepository(github), base, head, files };
}

async function compare(github: GitHub, base: string, head: string): Promise<CompareResult> {
  const parameters = { basehead: `${base}...${head}`, per_page: 1 };
  const attempts = [
    () => github.get(COMPARE, parameters, CompareReply),
    // The second page has the merge base without the files, which are what makes a comparison time out.
    () => github.get(COMPARE, { ...parameters, page: 2 }, CompareReply, { onlyWhenAsked: true }),
  ];
  for (const attempt of attempts) {
    try {
      return await attempt();
    } catch (error) {
      if (error instanceof RefusedError && /no common ancestor/i.test(error.reason)) return { listed: [] };
      if (!isTooLargeToCompare(error)) throw error;
    }
  }
  const { findMergeBase } = await import('./commit-graph.ts');
  return { mergeBase: await findMergeBase(github, base, head), listed: [] };
}

function isTooLargeToCompare(error: unknown): boolean {
  if (error instanceof RefusedError) return [406, 422].includes(error.status);
  return error instanceof RetriesExhaustedError || error instanceof TransientError;
}

/** The differences that `listed` lacks. Trees record no renames, so a deleted and an added file with one id become one. */
function unlistedFiles(differences: TreeDifference[], listed: ChangedFile[]): ChangedFile[] {
  const [befores, afters] = [new Set(listed.map((file) => file.before)), new Set(listed.map((file) => file.after))];
  const rest = differences.map(({ path, before, after }) => ({
    path,
    before: befores.has(path) ? undefined : before,
    after: afters.has(path) ? undefined : after,
  }));
  const deleted = groupBy(
    rest.filter(({ before, after }) => before && !after),
    ({ before }) => before,
  );
  const kept = rest.flatMap(({ path, before, after }): ChangedFile | [] =>
    after ? { before: before ? path : deleted.get(after)?.pop()?.path, after: path } : [],
  );
  const submodules = differences.flatMap(({ path, isSubmodule }) => (isSubmodule ? { submodule: path } : []));
  return [...kept, ...[...deleted.values()].flat().map(({ path }) => ({ before: path })), ...submodules];
}
