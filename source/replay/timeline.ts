import { countWhile } from '../ir/collections.js';
import { Draft } from '../ir/draft.js';
import { Editor } from '../ir/editor.js';
import type { Event } from '../ir/events.js';
import { NameIndex, Names } from '../ir/names.js';
import type { Pass, PassInfo } from '../ir/pass.js';
import { Problems } from '../ir/problems.js';
import type { FunctionReader, FunctionSource } from '../ir/source.js';
import { emptyState, type State } from '../ir/state.js';
import type { Syntax } from '../ir/syntax.js';
import { TouchIndex } from './touch-index.js';

/** Replaying this many edits takes microseconds, so a tiny function needs no more checkpoints. */
const LEAST_CHECKPOINT_SPACING = 64;
/** Both ends of the diff on screen, and those of the steps before and after it. */
const RECENT_STATES = 6;
/** The measured heap size of an edit, and of an empty timeline with its reader. */
const BYTES_PER_EDIT = 300;
const BYTES_WHEN_EMPTY = 100_000;

/**
 * The history of one function: its events, its passes, and the state at any step.
 *
 * A checkpoint is kept whenever as many edits have passed as half the function's size. A checkpoint costs at most
 * that size, so memory is linear in the trace; and a seek replays at most that many edits, whatever its distance.
 */
export class Timeline {
  /** `events[n]` leads from step n to step n + 1. */
  readonly events: Event[] = [];
  readonly names = new Names();
  readonly problems = new Problems();
  /** What touches each entity. It is built when first asked. */
  readonly touches: TouchIndex = new TouchIndex(this.events);
  readonly nameIndex: NameIndex = new NameIndex(this.names);
  private readonly passList: (Pass & { to: number })[] = [];
  private readonly checkpoints: State[];
  private readonly recent: State[] = [];
  private reader: FunctionReader | undefined;
  private numbered = 0;
  private edits = 0;
  private editsAtCheckpoint = 0;
  private retained = 0;

  constructor(readonly source: FunctionSource) {
    this.checkpoints = [emptyState(this.names, source.syntax)];
    const editor = new Editor(this.checkpoints[0], {
      record: (event, head) => this.record(event, head),
      beginPass: (pass) => this.beginPass(pass),
    });
    this.reader = source.open(editor, this.problems);
  }

  get name(): string {
    return this.source.name;
  }

  get syntax(): Syntax {
    return this.checkpoints[0].syntax;
  }

  /** The last step. */
  get length(): number {
    return this.events.length;
  }

  get passes(): readonly Pass[] {
    return this.passList;
  }

  /** Whether every event has been read. */
  get complete(): boolean {
    return this.reader === undefined;
  }

  get progress(): number {
    return this.reader?.progress ?? 1;
  }

  /** Roughly how many bytes of memory it takes. */
  get weight(): number {
    return BYTES_WHEN_EMPTY + this.edits * BYTES_PER_EDIT + this.retained;
  }

  /** The position `start`. In a log it is the first dump: the empty state before that is not the compiler's. */
  get start(): number {
    return this.source.inferred ? (this.changingStep(0, 1) ?? 0) : 0;
  }

  /** Where the first pass begins, with the function built; the end if there is no pass. */
  get opening(): number {
    return this.passList[0]?.from ?? this.length;
  }

  /** Reads a little more of the function. False if there is nothing to read yet or, once `scanned`, at all. */
  read(scanned: boolean): boolean {
    if (!this.reader) return false;
    if (this.reader.advance()) {
      this.retained = this.reader.retained ?? 0;
      return true;
    }
    if (scanned || this.source.closed) {
      this.reader.finish?.();
      this.reader = undefined;
    }
    return false;
  }

  /** The function after `step` events. */
  stateAt(step: number): State {
    if (!Number.isInteger(step) || step < 0 || step > this.length) {
      throw new RangeError(`step ${step} is outside 0 to ${this.length}`);
    }
    const { checkpoints, recent, events } = this;
    let base = checkpoints[countWhile(checkpoints.length, (index) => checkpoints[index].step <= step) - 1];
    for (const state of recent) if (state.step <= step && state.step > base.step) base = state;
    if (base.step === step) return base;
    const draft = new Draft(base);
    for (; draft.step < step; draft.step++) draft.apply(events[draft.step]);
    const state = draft.snapshot();
    if (recent.push(state) > RECENT_STATES) recent.shift();
    return state;
  }

  /** The position in `passes` of the pass that `step` belongs to; -1 before the first. */
  passPositionAt(step: number): number {
    return countWhile(this.passList.length, (index) => this.passList[index].from < step) - 1;
  }

  passAt(step: number): Pass | undefined {
    return this.passList[this.passPositionAt(step)];
  }

  /** The nearest step after (`direction` 1) or before (-1) `step` that changes something. */
  changingStep(step: number, direction: 1 | -1): number | undefined {
    for (let at = step + direction; at >= 1 && at <= this.length; at += direction) {
      if (!this.events[at - 1].quiet) return at;
    }
    return undefined;
  }

  private beginPass(pass: PassInfo): void {
    const index = pass.unnamed ? null : ++this.numbered;
    this.passList.push(Object.assign(pass, { index, from: this.length, to: this.length }));
  }

  private record(event: Event, head: Draft): void {
    this.events.push(event);
    if (this.passList.length > 0) this.passList[this.passList.length - 1].to = head.step;
    this.edits += event.type === 'group' ? event.edits.length : 1;
    const spacing = Math.max(LEAST_CHECKPOINT_SPACING, head.size / 2 + head.order.length);
    if (this.edits - this.editsAtCheckpoint >= spacing) {
      this.editsAtCheckpoint = this.edits;
      this.checkpoints.push(head.snapshot());
    }
  }
}
