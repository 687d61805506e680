import { Box } from 'ink';
import type { ReactElement } from 'react';
import type { UiState } from '../state/ui-state.js';
import { type PlacedPane, paneColumns } from '../view/pane-layout.js';
import { screenLayout } from '../view/screen-layout.js';
import { paneContent } from '../view/sideways.js';
import { PaneBox } from './pane-box.js';

function PaneColumn({
  state,
  column,
}: {
  readonly state: UiState;
  readonly column: readonly PlacedPane[];
}): ReactElement {
  const { bordered } = screenLayout(state);
  return (
    <Box flexDirection="column" flexShrink={0}>
      {column.map(({ pane, area }, index) => (
        <PaneBox
          key={pane.name}
          {...paneContent(state, pane, area)}
          area={area}
          look={state.look}
          bordered={bordered}
          focused={state.focus === pane}
          joinsAbove={index > 0}
          joinsBelow={index < column.length - 1}
        />
      ))}
    </Box>
  );
}

export function Panes({ state }: { readonly state: UiState }): ReactElement {
  return (
    <Box flexShrink={0}>
      {paneColumns(state).map((column) => (
        <PaneColumn key={column[0].pane.name} state={state} column={column} />
      ))}
    </Box>
  );
}
