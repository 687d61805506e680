import { DumpKind } from '../../../dumps/dump-list.js';
import type { LoggedFunction } from '../../../dumps/logged-function.js';
import type { LlvmGaps } from './gaps.js';
import type { PrintedFunction } from './section.js';

/** Where the scan of a log has got with one function. */
export interface Tracked {
  /** Its name in its module; the source's is unique in the log. */
  readonly name: string;
  readonly source: LoggedFunction;
  readonly gaps: LlvmGaps;
  /** Whether instruction selection has run. LLVM keeps the IR after that, but it is stale. */
  machine: boolean;
  /** The line of its first dump of machine code. */
  machineFrom?: number;
  /** A pass announced by a "Before" banner, whose result has not been seen. */
  pending?: { pass: string; line: number };
  /** Its latest pass. */
  lastPass?: string;
  /** Its latest dump, if that came with the whole module after a pass over some other function. */
  lastInModule?: { printed: PrintedFunction; line: number };
  /** How many of the module's `promotions` it has been checked against. */
  promotionsSeen: number;
}

/** Records a pass that was announced, and whose result was not printed, as partial. */
export function flushPending(tracked: Tracked): void {
  if (tracked.pending) tracked.source.add(DumpKind.Partial, tracked.pending.pass, tracked.pending.line);
  tracked.pending = undefined;
}
