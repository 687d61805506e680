import type { Editor } from '../ir/editor.js';
import type { Problems } from '../ir/problems.js';
import { Shapes, type Snapshot } from '../match/snapshot.js';
import type { DumpLoader } from './dump-loader.js';
import type { LoggedFunction } from './logged-function.js';
import { type WrittenDump, writeDump } from './write-dump.js';

/** Matches dumps of one function that were found by separate scans, and so each have a parser of their own. */
export class DumpChain {
  private readonly shapes = new Shapes();
  private last: WrittenDump | undefined;

  constructor(private readonly editor: Editor) {}

  get isEmpty(): boolean {
    return this.last === undefined;
  }

  loaderOf(source: LoggedFunction, problems: Problems): DumpLoader {
    return source.loader(this.editor, problems, this.shapes, this.last?.parser);
  }

  write(snapshot: Snapshot, { parser }: DumpLoader): void {
    this.last = { parser, written: writeDump(this.editor, this.last, snapshot, parser) };
  }
}
