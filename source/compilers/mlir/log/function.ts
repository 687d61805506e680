import type { LoggedFunction } from '../../../dumps/logged-function.js';
import type { Editor } from '../../../ir/editor.js';
import type { Extraction, Moment } from '../../../ir/extract.js';
import type { PassInfo } from '../../../ir/pass.js';
import type { Problems } from '../../../ir/problems.js';
import type { Remark } from '../../../ir/remark.js';
import type { FunctionReader, FunctionSource } from '../../../ir/source.js';
import { Shapes } from '../../../match/snapshot.js';
import { MLIR_SYNTAX } from '../ops/syntax.js';
import type { PassNotes } from './pass-notes.js';

/** A function's dumps of LLVM IR under one name and in one module, later in the same log. */
export interface Sequel {
  readonly source: LoggedFunction;
  /** Stands for the way there. Its `sequence` is after those of the earlier passes, and before those of `source`. */
  readonly pass: PassInfo & { readonly sequence: number };
}

const sum = (numbers: readonly number[]): number => numbers.reduce((a, b) => a + b, 0);

/** One function of an MLIR log, and what LLVM made of it if the log goes on to that. */
export class MlirFunction implements FunctionSource {
  readonly inferred = true;
  readonly syntax = MLIR_SYNTAX;
  /** Its name with the modules around it, and the names that it had before. */
  readonly aliases: string[] = [];
  module: string | undefined;
  readonly sequels: Sequel[] = [];

  /** `name` follows the symbol when a pass renames that. */
  constructor(
    public name: string,
    readonly logged: LoggedFunction,
    readonly notes: PassNotes,
  ) {}

  private get sources(): LoggedFunction[] {
    return [this.logged, ...this.sequels.map(({ source }) => source)];
  }

  get present(): boolean {
    return (this.sequels.at(-1)?.source ?? this.logged).present;
  }

  get bytes(): number {
    return sum(this.sources.map(({ bytes }) => bytes));
  }

  get locationAdvice(): string | undefined {
    return this.logged.locationAdvice;
  }

  get hasRemarks(): boolean {
    return this.sources.some(({ hasRemarks }) => hasRemarks);
  }

  allRemarks(): Remark[] {
    return this.sources.flatMap((source) => source.allRemarks());
  }

  countPasses(): number {
    return sum(this.sources.map((source) => source.countPasses()));
  }

  moduleAt(moment: Moment): Extraction {
    const sequence = moment === 'start' ? -1 : (moment.pass.sequence ?? 0);
    const sequel = this.sequels.findLast(({ pass }) => pass.sequence <= sequence);
    const source = sequel?.source ?? this.logged;
    const found = source.moduleAt?.(sequel?.pass.sequence === sequence ? 'start' : moment);
    return found ?? { reason: 'the log does not hold the module' };
  }

  open(editor: Editor, problems: Problems): FunctionReader {
    let reader = this.logged.open(editor, problems);
    reader.annotate = this.notes.annotator();
    reader.isMade = this.notes.isMade;
    const readers = [reader];
    const shapes = new Shapes();
    const moveOn = (): boolean => {
      const sequel = this.sequels[readers.length - 1];
      if (!sequel) return false;
      reader.finish();
      reader = sequel.source.open(editor, problems, { from: reader.written, shapes, pass: sequel.pass });
      readers.push(reader);
      return true;
    };
    const bytesRead = (): number => sum(this.sources.map(({ bytes }, at) => bytes * (readers[at]?.progress ?? 0)));
    const progress = (): number => bytesRead() / Math.max(1, this.bytes);
    return {
      advance: () => reader.advance() || moveOn(),
      finish: () => {
        while (moveOn());
        reader.finish();
      },
      get progress(): number {
        return progress();
      },
      get retained(): number {
        return sum(readers.map(({ retained }) => retained));
      },
    };
  }
}
