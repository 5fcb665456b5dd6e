// Finds and lists the files of a commit from its tree objects. Commits share most of their trees, so each is read once.
import type { ObjectReader } from './objects.ts';

export interface TreeEntry {
  mode: string;
  id: string;
}

export const MODES = { none: '000000', folder: '40000', link: '120000', submodule: '160000' };

/** A folder's entries, or a commit's files, by name. */
type Entries = Map<string, TreeEntry>;

export class Trees {
  private readonly objects: ObjectReader;
  private readonly trees = new Map<string, Promise<Entries>>();

  constructor(objects: ObjectReader) {
    this.objects = objects;
  }

  async list(commit: string): Promise<Entries> {
    return new Map(await this.filesUnder(`${commit}^{tree}`, '', idLengthOf(commit)));
  }

  async find(commit: string, path: string): Promise<TreeEntry | undefined> {
    let entry: TreeEntry | undefined = { mode: MODES.folder, id: `${commit}^{tree}` };
    for (const name of path.split('/')) {
      if (entry?.mode !== MODES.folder) return undefined;
      entry = (await this.entriesOf(entry.id, idLengthOf(commit))).get(name);
    }
    return entry?.mode === MODES.folder || entry?.mode === MODES.submodule ? undefined : entry;
  }

  private entriesOf(tree: string, idLength: number): Promise<Entries> {
    const entries = this.trees.get(tree) ?? this.objects.read(tree).then((bytes) => parseTree(bytes, idLength));
    this.trees.set(tree, entries);
    return entries;
  }

  private async filesUnder(tree: string, prefix: string, idLength: number): Promise<[string, TreeEntry][]> {
    const parts = [...(await this.entriesOf(tree, idLength))].map(([name, entry]) => {
      if (entry.mode === MODES.folder) return this.filesUnder(entry.id, `${prefix}${name}/`, idLength);
      return entry.mode === MODES.submodule ? [] : [[prefix + name, entry] satisfies [string, TreeEntry]];
    });
    return (await Promise.all(parts)).flat();
  }
}

/** The bytes of an object's id: 20 with SHA-1, and 32 with SHA-256. */
function idLengthOf(commit: string): number {
  return commit.length / 2;
}

/** Each entry is `<mode> <name>`, a zero byte, and the id as raw bytes. */
function parseTree(bytes: Buffer, idLength: number): Entries {
  const entries: Entries = new Map();
  for (let at = 0; at < bytes.length; ) {
    const [space, zero] = [bytes.indexOf(' ', at), bytes.indexOf(0, at)];
    const end = zero + 1 + idLength;
    const mode = bytes.toString('latin1', at, space).replace(/^0/, '');
    entries.set(bytes.toString('utf8', space + 1, zero), { mode, id: bytes.toString('hex', zero + 1, end) });
    at = end;
  }
  return entries;
}
