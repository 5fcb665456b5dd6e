// Finds changed files by comparing git trees. Unlike GitHub's lists of changed files, this has no limit on their number.
import * as v from 'valibot';
import { AuditError } from '../../../model/errors.ts';
import { unique } from '../../../model/lists.ts';
import { quote } from '../../../model/text.ts';
import type { GitHub } from '../client.ts';

const TreeEntryReply = v.object({
  path: v.string(),
  mode: v.string(),
  type: v.string(),
  sha: v.string(),
  size: v.optional(v.number()),
});
const TreeReply = v.object({ truncated: v.boolean(), tree: v.array(TreeEntryReply) });
type RemoteTreeEntry = v.InferOutput<typeof TreeEntryReply>;

/** A path whose file differs, with its blob id on each side that has it. */
export interface TreeDifference {
  path: string;
  before?: string;
  after?: string;
  /** The size of the file after the change. */
  size?: number;
  /** After the change it is a submodule, which has no blob id. */
  isSubmodule?: boolean;
}

/** The files that differ between two trees. A missing tree is empty. */
export async function diffTrees(
  github: GitHub,
  before?: string,
  after?: string,
  prefix = '',
): Promise<TreeDifference[]> {
  if (before === after) return [];
  const sides = (await listBoth(github, before, after, true)) ?? (await listBoth(github, before, after, false));
  if (!sides)
    throw new AuditError(
      `The folder ${quote(prefix || '/')} has more entries than GitHub lists. Use \`scope-audit diff\` on a clone.`,
    );
  const { old, current, isRecursive } = sides;
  const differences: TreeDifference[][] = [];
  for (const name of unique([...old.keys(), ...current.keys()])) {
    const [was, is] = [old.get(name), current.get(name)];
    if (was?.sha === is?.sha && was?.mode === is?.mode) continue;
    const ids = (type: string): (string | undefined)[] =>
      [was, is].map((entry) => (entry?.type === type ? entry.sha : undefined));
    const [oldBlob, newBlob] = ids('blob');
    const [oldTree, newTree] = ids('tree');
    const isSubmodule = is?.type === 'commit';
    if (oldBlob || newBlob || isSubmodule)
      differences.push([{ path: prefix + name, before: oldBlob, after: newBlob, size: is?.size, isSubmodule }]);
    if (!isRecursive) differences.push(await diffTrees(github, oldTree, newTree, `${prefix}${name}/`));
  }
  return differences.flat();
}

interface TreePair {
  old: Map<string, RemoteTreeEntry>;
  current: Map<string, RemoteTreeEntry>;
  isRecursive: boolean;
}

/** Lists both trees. Undefined when GitHub truncates either list. */
async function listBoth(
  github: GitHub,
  before: string | undefined,
  after: string | undefined,
  isRecursive: boolean,
): Promise<TreePair | undefined> {
  const list = async (sha: string | undefined): Promise<Map<string, RemoteTreeEntry> | undefined> => {
    if (!sha) return new Map();
    const parameters = { tree_sha: sha, ...(isRecursive && { recursive: '1' }) };
    const { truncated, tree } = await github.get('/repos/{owner}/{repo}/git/trees/{tree_sha}', parameters, TreeReply);
    return truncated ? undefined : new Map(tree.map((entry) => [entry.path, entry]));
  };
  const [old, current] = await Promise.all([list(before), list(after)]);
  return old && current && { old, current, isRecursive };
}
