import type { Editor } from '../../ir/editor.js';
import type { Problems } from '../../ir/problems.js';
import type { FunctionReader, FunctionSource } from '../../ir/source.js';
import type { Store } from '../input/store.js';
import { DumpList, NO_TEXT, type PassNames, type Range, Sighting } from './dump-list.js';
import { DumpReader, type Parser } from './dump-reader.js';

/** What the functions of one log have in common. */
export interface Log {
  readonly store: Store;
  readonly passNames: PassNames;
  /** A parser for the dumps of one function. */
  parser(): Parser;
}

/** One function of a log that prints it again and again: where its dumps lie, and after which passes. */
export class LoggedFunction implements FunctionSource {
  readonly inferred = true;
  readonly dumps: DumpList;
  present = true;
  module: string | undefined;
  bytes = 0;
  /** The latest dump of the whole function. */
  lastWhole: Range = NO_TEXT;
  private passes = 0;

  constructor(
    readonly name: string,
    private readonly log: Log,
  ) {
    this.dumps = new DumpList(log.passNames);
  }

  add(sighting: Sighting, pass: string, line: number, text: Range = NO_TEXT): void {
    this.dumps.push(sighting, pass, line, text);
    this.bytes += text.end - text.start;
    if (sighting !== Sighting.State) this.passes++;
    if (sighting !== Sighting.Partial && text !== NO_TEXT) this.lastWhole = text;
  }

  countPasses(): number {
    return this.passes;
  }

  open(editor: Editor, problems: Problems): FunctionReader {
    return new DumpReader(this.dumps, this.log.store, this.log.parser(), editor, problems);
  }
}
