// Loads the text of the files that code imports, and keeps it by blob id, so that commits which share a file read it once.
import type { Files } from '../../codebase/files.ts';
import type { Snapshot } from '../../sources/snapshot.ts';
import { decode, isBinary } from '../../syntax/decode.ts';
import { MAX_BYTES } from '../../syntax/limits.ts';
import { loadFile } from './file.ts';

type Content = Awaited<ReturnType<Files['text']>>;

/** The characters to keep. Past that, the cache is emptied. */
const MAX_KEPT = 16_000_000;

export class ImportedFiles {
  private readonly byId = new Map<string, Content>();
  private kept = 0;

  of(snapshot: Snapshot): Files {
    return {
      existing: (paths) => snapshot.existing(paths),
      named: (name) => snapshot.named(name),
      text: async (path) => this.byId.get(`${await snapshot.idOf(path)}`) ?? this.read(snapshot, path),
    };
  }

  private async read(snapshot: Snapshot, path: string): Promise<Content> {
    const blob = await snapshot.read(path, true);
    const known = blob && this.byId.get(blob.id);
    if (!blob || known) return known;
    // Decoding an archive or a picture is slow, and gives nothing to read.
    if (isBinary(blob.bytes)) return { id: blob.id, text: '\0' };
    if (blob.size > MAX_BYTES) return { id: blob.id };
    // Only a short line without any of the marks of code can be a link.
    const mayBeLink = /^[^\n;={}[\]]+$/.test(blob.bytes.toString('latin1', 0, 300));
    const file =
      mayBeLink || blob.partial ? await loadFile(snapshot.repository, snapshot.commit, path, blob, true) : undefined;
    if (file?.failure || (file?.size ?? 0) > MAX_BYTES) return { id: file?.blob ?? blob.id };
    const content = { id: file?.blob ?? blob.id, text: decode(file?.bytes ?? blob.bytes) };
    if (this.kept > MAX_KEPT) {
      this.byId.clear();
      this.kept = 0;
    }
    this.kept += content.text.length;
    this.byId.set(content.id, content);
    return content;
  }
}
