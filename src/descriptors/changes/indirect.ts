// Finds the apps that a change touches without editing their descriptors: through a file that one imports, or through a
// list of scopes that one may draw on.
import type { Blob } from '../../sources/change-set.ts';
import type { Sides } from '../../sources/snapshot.ts';
import { decode, isBinary } from '../../syntax/decode.ts';
import { MAX_BYTES } from '../../syntax/limits.ts';
import {
  MAX_SETTINGS_LENGTH,
  mayBeScopeList,
  type PossibleList,
  withListsInOtherFiles,
} from '../fallback/lists-in-other-files.ts';
import type { DescriptorReader } from '../reader.ts';
import { ImporterSearch, type Importers } from './importers.ts';
import { importingLanguageOf, type TextChange } from './prefilter.ts';
import { type Versions, withoutClients } from './versions.ts';

/** The content of a changed file before and after, and the descriptors in each. */
export interface ReadChange {
  path: string;
  /** The file was there before. */
  isEdit: boolean;
  blobs: (Blob | undefined)[];
  versions: Versions;
}

export class IndirectChanges {
  private readonly sides: Sides;
  private readonly reader: DescriptorReader;
  private readonly search: ImporterSearch;
  private readonly lists: PossibleList[] = [];

  constructor(sides: Sides, reader: DescriptorReader) {
    this.sides = sides;
    this.reader = reader;
    this.search = new ImporterSearch(sides, reader);
  }

  /** Takes note of some changed files, so that the content of most need not be kept. */
  consider(files: ReadChange[]): void {
    const changes = files.filter(isWorthDecoding).map((file) => {
      const change = textsOf(file);
      const { path, blobs, versions } = file;
      const mayBeList = withoutClients(versions).after.length === 0 && !this.reader.selection.isIgnored(path);
      if (mayBeList && blobs[1] && mayBeScopeList(path, change.after))
        this.lists.push({ path, id: blobs[1].id, text: change.after, before: change.before });
      return change;
    });
    this.search.consider(changes);
  }

  /** `changed` holds the descriptors of the changed files. */
  findImporters(changed: Versions[]): Promise<Importers> {
    return this.reader.inTurn(() => this.search.run(changed));
  }

  /** The touched apps and any others, each with the new lists that it may draw on. */
  withLists(touched: Versions[]): Promise<Versions[]> {
    return this.reader.inTurn(() => withListsInOtherFiles(touched, this.lists, this.sides, this.reader));
  }
}

/** Whether code can import a file, or it is short enough to be a list of scopes. A character takes up to four bytes. */
function isWorthDecoding({ path, blobs }: ReadChange): boolean {
  return importingLanguageOf(path) !== undefined || (blobs[1]?.bytes.length ?? 0) <= 4 * MAX_SETTINGS_LENGTH;
}

function textsOf({ path, isEdit, blobs }: ReadChange): TextChange {
  const [before = '', after = ''] = blobs.map((blob) =>
    blob && !isBinary(blob.bytes) ? decode(blob.bytes.subarray(0, MAX_BYTES)) : '',
  );
  return {
    path,
    before,
    after,
    isEdit,
    lacksText: blobs.some((blob) => blob?.partial?.holds === 'start'),
  };
}
