import { hasChangingStep } from '../../queries/passes.js';
import { span } from '../../text/span.js';
import { isRoomy } from '../shared/layout.js';
import { refit } from '../shared/panes.js';
import type { Action, Pane } from '../shared/view.js';
import type { SingleState } from './state.js';

const isShown = (state: SingleState): boolean =>
  state.showsPipeline ?? (isRoomy(state) && state.timeline.passes.length > 0);

/** The passes that changed the function. */
export const pipelinePane: Pane<SingleState> = {
  name: 'pipeline',
  isShown,
  need: ({ timeline }) => ({
    width: 34,
    leastWidth: 26,
    rows: Math.min(64, timeline.passes.length + 2),
    weight: 2.5,
    focusedWeight: 9,
  }),
  title: () => [span('Pipeline')],
  rows: ({ timeline }, { height }) =>
    timeline.passes
      .filter((pass) => hasChangingStep(timeline, pass))
      .slice(0, height)
      .map(({ name }) => [span(name)]),
  move: (state) => state,
  enter: (state) => state,
};

/** The pane opens with the focus, so that `j` and `k` step through the passes. */
export const togglePipeline: Action<SingleState> = (state) =>
  refit<SingleState>(
    isShown(state) ? { ...state, showsPipeline: false } : { ...state, showsPipeline: true, focus: pipelinePane },
  );
