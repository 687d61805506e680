/**
 * Shows the place of a list's selected entry in the panes above the list. Each preview starts from the state in which
 * the list was opened, as Enter does, so previews leave no trace in the back stack or the search.
 */

import { InputError } from '../../ir/problems.js';
import type { PickerEntry, PickerOverlay } from './overlay.js';
import { refit } from './panes.js';
import { pendingPicker, selectedEntry } from './picker.js';
import type { Job, Session } from './session.js';
import { asJob, showWarning, type UiState } from './view.js';

/** A preview that is ready within one frame at 60 Hz is drawn together with the key that asked for it. */
const SLICE_MILLISECONDS = 16;
/** The diff of a huge function cannot be interrupted. If it takes this long, keys would be felt to wait for it. */
const SLOW_MILLISECONDS = 60;
/** After a slow preview, the next starts only once the selection has rested for longer than a key takes to repeat. */
const REST_MILLISECONDS = 150;

type Entry = PickerEntry<UiState> | undefined;

function* placeOf(entry: Entry, start: UiState, session: Session): Job<UiState> {
  const choice = entry && 'folded' in entry ? entry.folded[0] : entry;
  return choice ? yield* asJob((choice.preview ?? choice.choose)(start, session, 1)) : start;
}

/** Keeps the main pane from scrolling, if the cursor only moves among the lines that it shows. */
function withSameScroll(next: UiState, last: UiState): UiState {
  const [[to], [from]] = [next, last].map((state) => state.view.functions(state));
  if (!to || to.timeline !== from?.timeline || next.view.position(next) !== last.view.position(last)) return next;
  if (last.top.item >= next.view.source.listing(next).length) return next;
  const kept = refit({ ...next, top: last.top });
  return kept.top.item === last.top.item && kept.top.row === last.top.row ? kept : next;
}

interface Attempt {
  readonly entry: Entry;
  readonly origin: UiState;
  readonly startsAt: number;
  /** Undefined once it has failed. */
  job: Job<UiState> | undefined;
}

/** Works on the preview between keys, and drops it when the selection moves on. */
export class Previewer {
  private attempt: Attempt | undefined;
  private wasSlow = false;

  constructor(private readonly session: Session) {}

  /** Does one slice. It gives the state with the preview, or else whether there is more to do without new input. */
  work(state: UiState): UiState | boolean {
    const picker = pendingPicker(state);
    const attempt = this.attemptFor(state, picker);
    if (!picker || !attempt?.job) return false;
    if (performance.now() < attempt.startsAt) return true;
    try {
      const place = this.advance(attempt.job);
      if (typeof place === 'boolean') return place;
      this.attempt = undefined;
      const overlay = { ...picker, previewed: attempt.entry };
      return withSameScroll(refit({ ...place, size: state.size, overlay, message: undefined }), state);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      attempt.job = undefined;
      return showWarning(state, error.message);
    }
  }

  private attemptFor(state: UiState, picker: PickerOverlay<UiState> | undefined): Attempt | undefined {
    const entry = picker && selectedEntry(picker);
    if (this.attempt?.origin === picker?.origin && this.attempt?.entry === entry) return this.attempt;
    this.attempt?.job?.return(state);
    this.attempt = picker && {
      entry,
      origin: picker.origin,
      startsAt: performance.now() + (this.wasSlow ? REST_MILLISECONDS : 0),
      job: placeOf(entry, { ...picker.origin, size: state.size, overlay: picker }, this.session),
    };
    return this.attempt;
  }

  private advance(job: Job<UiState>): UiState | boolean {
    const started = performance.now();
    let next = job.next();
    while (!next.done && next.value !== 'wait' && performance.now() - started < SLICE_MILLISECONDS) next = job.next();
    this.wasSlow = performance.now() - started > SLOW_MILLISECONDS;
    return next.done ? next.value : next.value !== 'wait';
  }
}
