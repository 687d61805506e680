import type { CompareRequest } from '../../compare/trace-pair.js';
import { focusOf } from '../../compare/verdict.js';
import type { Timeline } from '../../replay/timeline.js';
import type { Look } from '../../text/span.js';
import type { Compared } from '../state/compared.js';
import { AT_TOP } from '../state/geometry.js';
import type { Job } from '../state/job.js';
import { initialState, type UiState } from '../state/ui-state.js';
import { type Viewpoint, viewpointAt } from '../state/viewpoint.js';
import type { Size } from '../terminal/size.js';
import { placeCursor } from './cursor.js';
import { SIDE_PANES } from './panes.js';
import { explainVerdict } from './time.js';

/** A function at a position; by default where the two part, or at the end if they do not. */
function* placeOf({ traces, pair }: CompareRequest, at?: string): Job<Viewpoint & { compared: Compared }> {
  const comparison = yield* traces.comparison(pair);
  const verdict = yield* traces.verdict(pair);
  const point = at === undefined ? (focusOf(verdict) ?? comparison.points.length - 1) : comparison.resolve(at);
  const [a, b] = comparison.timelines;
  return {
    ...viewpointAt((a ?? b) as Timeline, 0),
    compared: { traces, pair, comparison, verdict, point, ...AT_TOP, side: 0, pinned: undefined },
  };
}

export function* openCompared(request: CompareRequest, at: string | undefined, size: Size, look: Look): Job<UiState> {
  const state = placeCursor(initialState(yield* placeOf(request, at), SIDE_PANES, size, look), undefined);
  return at === undefined ? explainVerdict(state) : state;
}

export function* switchFunction(state: UiState, request: CompareRequest): Job<UiState> {
  const place = yield* placeOf(request);
  return explainVerdict(placeCursor({ ...state, ...place, focus: SIDE_PANES[0], shifts: {} }, undefined));
}
