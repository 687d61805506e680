import { basename } from 'node:path';
import { type ListedFunction, Origin } from '../../compilers/llvm/driver/listing.js';
import type { Editor } from '../../ir/editor.js';
import type { Extraction, Moment } from '../../ir/extract.js';
import type { Problems } from '../../ir/problems.js';
import type { Remark } from '../../ir/remark.js';
import type { FunctionReader, FunctionSource } from '../../ir/source.js';
import type { Syntax } from '../../ir/syntax.js';
import type { LiveLog } from './live-log.js';

/** A function that the stepper offers. It stands for that function in its log, once there is one. */
export class OfferedFunction implements FunctionSource {
  readonly inferred = true;
  /** The log that has been asked for it. */
  log: LiveLog | undefined;
  /** The function in that log, once the log has shown it. */
  logged: FunctionSource | undefined;

  constructor(
    readonly name: string,
    readonly listed: ListedFunction,
  ) {}

  get syntax(): Syntax | undefined {
    return this.logged?.syntax;
  }

  get aliases(): readonly string[] | undefined {
    return this.logged?.aliases;
  }

  get present(): boolean {
    return this.logged?.present ?? true;
  }

  get module(): string | undefined {
    const { origin, start } = this.listed;
    return this.logged?.module ?? (origin !== Origin.Source && start ? basename(start.path) : undefined);
  }

  get closed(): boolean {
    return this.log?.isRead === true;
  }

  get bytes(): number {
    return this.logged?.bytes ?? 0;
  }

  get hasRemarks(): boolean {
    return this.logged?.hasRemarks === true;
  }

  allRemarks(): Remark[] {
    return this.logged?.allRemarks?.() ?? [];
  }

  /** Undefined where the format has no modules. */
  get moduleAt(): ((moment: Moment) => Extraction) | undefined {
    const { logged } = this;
    return logged ? logged.moduleAt?.bind(logged) : () => ({ reason: 'the function has no log yet' });
  }

  countPasses(): number {
    return this.logged?.countPasses() ?? 0;
  }

  open(editor: Editor, problems: Problems): FunctionReader {
    return (this.logged as FunctionSource).open(editor, problems);
  }
}
