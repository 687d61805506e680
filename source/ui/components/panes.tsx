import { Box } from 'ink';
import type { ReactElement } from 'react';
import { dim, type Line } from '../../text/span.js';
import type { PaneName, UiState } from '../state.js';
import { changesRows, changesTitle } from '../view/changes-pane.js';
import { edgesRows, edgesTitle } from '../view/edges-pane.js';
import { functionRows, functionTitle } from '../view/function-pane.js';
import { glyphsOf } from '../view/glyphs.js';
import { layoutOf } from '../view/layout.js';
import { Pane } from './pane.js';

function contentOf(name: PaneName, state: UiState): { title: Line; rows: Line[] } {
  if (name === 'function') return { title: functionTitle(state), rows: functionRows(state) };
  if (name === 'edges') return { title: edgesTitle(state), rows: edgesRows(state) };
  const { rows, more } = changesRows(state);
  const hint = state.focus === 'function' ? ' (Tab)' : '';
  return { title: [...changesTitle(state), dim(more ? `  more ${glyphsOf(state.look).down}${hint}` : '')], rows };
}

/** The function, the changes and the edges: side by side, stacked, or in a tiny terminal one at a time. */
export function Panes({ state }: { readonly state: UiState }): ReactElement {
  const { arrangement, panes, framed } = layoutOf(state);
  const pane = (name: PaneName, joinsAbove = false, joinsBelow = false): ReactElement => (
    <Pane
      {...contentOf(name, state)}
      room={panes[name]}
      look={state.look}
      framed={framed}
      focused={state.focus === name}
      joinsAbove={joinsAbove}
      joinsBelow={joinsBelow}
    />
  );
  if (arrangement === 'single') return pane(state.focus);
  const stacked = arrangement === 'stacked';
  return (
    <Box flexDirection={stacked ? 'column' : 'row'} flexShrink={0}>
      {pane('function', false, stacked)}
      <Box flexDirection="column" flexShrink={0}>
        {pane('changes', stacked, true)}
        {pane('edges', true)}
      </Box>
    </Box>
  );
}
