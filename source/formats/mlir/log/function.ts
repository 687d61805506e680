import type { Editor } from '../../../ir/editor.js';
import type { Extraction, Moment } from '../../../ir/extract.js';
import type { PassInfo } from '../../../ir/pass.js';
import type { Problems } from '../../../ir/problems.js';
import type { Remark } from '../../../ir/remark.js';
import type { FunctionReader, FunctionSource } from '../../../ir/source.js';
import type { DumpReader } from '../../dumps/dump-reader.js';
import type { LoggedFunction } from '../../dumps/logged-function.js';
import { MLIR_SYNTAX } from '../ops/syntax.js';
import type { PassNotes } from './pass-notes.js';

/** A function's dumps of LLVM IR, later in the same log. */
export interface Sequel {
  readonly source: LoggedFunction;
  /** Stands for the translation. Its `sequence` is after those of MLIR's passes and before those of LLVM's. */
  readonly pass: PassInfo & { readonly sequence: number };
}

/** One function of an MLIR log, and what LLVM made of it if the log goes on to that. */
export class MlirFunction implements FunctionSource {
  readonly inferred = true;
  readonly syntax = MLIR_SYNTAX;
  /** Its name with the modules around it, and the names that it had before. */
  readonly aliases: string[] = [];
  module: string | undefined;
  sequel: Sequel | undefined;

  /** `name` follows the symbol when a pass renames that. */
  constructor(
    public name: string,
    readonly logged: LoggedFunction,
    readonly notes: PassNotes,
  ) {}

  get present(): boolean {
    return (this.sequel?.source ?? this.logged).present;
  }

  get bytes(): number {
    return this.logged.bytes + (this.sequel?.source.bytes ?? 0);
  }

  get locationAdvice(): string | undefined {
    return this.logged.locationAdvice;
  }

  get hasRemarks(): boolean {
    return this.logged.hasRemarks || this.sequel?.source.hasRemarks === true;
  }

  allRemarks(): Remark[] {
    return [...this.logged.allRemarks(), ...(this.sequel?.source.allRemarks() ?? [])];
  }

  countPasses(): number {
    return this.logged.countPasses() + (this.sequel?.source.countPasses() ?? 0);
  }

  moduleAt(moment: Moment): Extraction {
    const { sequel, logged } = this;
    const beyond = sequel && moment !== 'start' ? (moment.pass.sequence ?? 0) - sequel.pass.sequence : -1;
    const source = sequel && beyond >= 0 ? sequel.source : logged;
    return source.moduleAt?.(beyond === 0 ? 'start' : moment) ?? { reason: 'the log does not hold the module' };
  }

  open(editor: Editor, problems: Problems): FunctionReader {
    const first = this.logged.open(editor, problems);
    first.annotate = this.notes.annotator();
    first.isMade = this.notes.isMade;
    let second: DumpReader | undefined;
    const moveOn = ({ source, pass }: Sequel): void => {
      first.finish();
      second = source.open(editor, problems, { from: first.written, pass });
    };
    const share = (): number => this.logged.bytes / Math.max(1, this.bytes);
    return {
      advance: () => {
        if ((second ?? first).advance()) return true;
        if (!this.sequel || second) return false;
        moveOn(this.sequel);
        return true;
      },
      finish: () => {
        if (this.sequel && !second) moveOn(this.sequel);
        (second ?? first).finish();
      },
      get progress(): number {
        return second ? share() + (1 - share()) * second.progress : share() * first.progress;
      },
      get retained(): number {
        return first.retained + (second?.retained ?? 0);
      },
    };
  }
}
