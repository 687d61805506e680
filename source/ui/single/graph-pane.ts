import { span } from '../../text/span.js';
import type { Pane } from '../shared/view.js';
import type { SingleState } from './state.js';

export const graphPane: Pane<SingleState> = {
  name: 'graph',
  isShown: ({ edgeView }) => edgeView === 'graph',
  need: ({ extent }) => ({ width: 50, leastWidth: 26, rows: 3 * extent.blocks, weight: 5, focusedWeight: 9 }),
  title: () => [span('Graph')],
  rows: () => [],
  move: (state) => state,
  enter: (state) => state,
};
