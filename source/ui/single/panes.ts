/** The panes of the view of one trace: which are shown, and where they may stand. */

import { notKnownInLines } from '../../text/describe.js';
import { refit } from '../shared/panes.js';
import { sourcePane } from '../shared/source-pane.js';
import { type Action, type Arrangement, type Pane, showMessage } from '../shared/view.js';
import { aliasesPane } from './aliases-pane.js';
import { assemblyPane as assembly } from './assembly-pane.js';
import { changesPane as changes } from './changes-pane.js';
import { shownState } from './contents.js';
import { edgesPane } from './edges-pane.js';
import { graphPane } from './graph-pane.js';
import { pipelinePane as pipeline } from './pipeline-pane.js';
import { mainPane as code } from './side-by-side-pane.js';
import type { SingleState } from './state.js';
import { isRoomy } from './state.js';

/** A mark, the cursor and a space. */
const SOURCE_MARGIN = 3;

/** The source line of a list's entry and one on each side, which fit above a list even at 80x24. */
const PREVIEW_NEED = { rows: 3, weight: 5 };

const source = sourcePane<SingleState>({
  isShown: (state) => state.showsSource ?? ((isRoomy(state) || state.showsAssembly) && state.extent.sourceLines > 0),
  need: (state) => ({
    width: SOURCE_MARGIN + state.extent.sourceWidth,
    leastWidth: 32,
    // Without a file, it has a sentence that says why.
    rows: state.extent.sourceLines || 4,
    weight: 3,
    focusedWeight: 5,
    ...(state.overlay?.kind === 'picker' && state.watchedLine && !isRoomy(state) ? PREVIEW_NEED : {}),
  }),
});

const blocks = [edgesPane, graphPane];

export const PANES: readonly Pane<SingleState>[] = [code, assembly, source, changes, aliasesPane, ...blocks, pipeline];

const beside = (...parts: Arrangement<SingleState>[]): Arrangement<SingleState> => ({ beside: parts });
const above = (...parts: Arrangement<SingleState>[]): Arrangement<SingleState> => ({ above: parts });

/** Changes never has a column to itself, which would be empty on the first screen. */
export const ARRANGEMENTS: readonly Arrangement<SingleState>[] = [
  beside([pipeline], [code], [assembly], [source, changes, aliasesPane, ...blocks]),
  beside([pipeline], [code, aliasesPane, ...blocks], [source, assembly, changes]),
  beside([pipeline], above(beside([source], [code], [assembly]), beside([changes], [aliasesPane, ...blocks]))),
  beside([pipeline], [code, changes, aliasesPane], [source, assembly, ...blocks]),
  beside([source, pipeline], [code, changes, aliasesPane, ...blocks], [assembly]),
  beside([source, pipeline], [code, changes, aliasesPane], [assembly, ...blocks]),
  beside([source, pipeline], [code, assembly, changes, aliasesPane, ...blocks]),
  beside([pipeline], [code, source, assembly, changes, aliasesPane, ...blocks]),
  beside([pipeline], [code, source, assembly, changes, aliasesPane, edgesPane], [graphPane]),
  beside([code, source, assembly, changes, aliasesPane, edgesPane, pipeline], [graphPane]),
  beside([pipeline, edgesPane], [code, source, assembly, changes, aliasesPane, graphPane]),
  [code, source, assembly, changes, aliasesPane, ...blocks, pipeline],
];

const NEXT_EDGE_VIEW = {
  list: ['graph', 'showing the graph; d again shows the dominator tree'],
  graph: ['dominators', 'showing the dominator tree'],
  dominators: ['list', 'showing the edges'],
} as const;

export const cycleEdgeView: Action<SingleState> = (state) => {
  if (state.edgeView === 'list' && shownState(state).traits.linesOnly)
    return showMessage(state, notKnownInLines('blocks and edges'));
  const [edgeView, message] = NEXT_EDGE_VIEW[state.edgeView];
  const focus = blocks.includes(state.focus) ? (edgeView === 'graph' ? graphPane : edgesPane) : state.focus;
  return showMessage(refit({ ...state, edgeView, focus }), message);
};
