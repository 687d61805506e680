import { Box } from 'ink';
import type { ReactElement } from 'react';
import { dim, type Look, strong } from '../../text/span.js';
import { COMPARED_HEADER_ROWS } from '../compare/header.js';
import type { KeyGroup } from '../state/binding.js';
import { NO_FUNCTION } from '../state/no-function.js';
import type { Session } from '../state/session.js';
import type { UiState } from '../state/ui-state.js';
import type { Size } from '../terminal/size.js';
import { footerRows, progressSpans } from '../view/footer.js';
import { firstHeaderRow, ROWS_WITHOUT_FUNCTION, secondHeaderRow } from '../view/header.js';
import { helpRows, helpTitle } from '../view/help.js';
import { screenLayout } from '../view/screen-layout.js';
import { PaneBox } from './pane-box.js';
import { Panes } from './panes.js';
import { Picker } from './picker.js';
import { Rows } from './rows.js';

interface Props {
  readonly state: UiState;
  readonly session: Session;
  /** The table of keys, for the help and the hints. */
  readonly keyGroups: readonly KeyGroup[];
  /** Whether a key is taking long. */
  readonly busy: boolean;
}

function Header({ state, session }: Pick<Props, 'state' | 'session'>): ReactElement | null {
  const rows = state.compared ? COMPARED_HEADER_ROWS : [firstHeaderRow, secondHeaderRow];
  const lines = (state.timeline === NO_FUNCTION ? ROWS_WITHOUT_FUNCTION : rows)
    .slice(0, screenLayout(state).headerRows)
    .map((row) => row(state, session));
  return lines.length > 0 ? <Rows lines={lines} width={state.size.columns} look={state.look} /> : null;
}

function Body({ state, keyGroups }: Pick<Props, 'state' | 'keyGroups'>): ReactElement | null {
  const { overlay, look } = state;
  if (overlay?.kind === 'picker') return <Picker state={state} picker={overlay} />;
  if (overlay?.kind !== 'help') return state.timeline === NO_FUNCTION ? null : <Panes state={state} />;
  const { body, bordered } = screenLayout(state);
  const rows = helpRows(state, keyGroups).slice(overlay.top);
  return (
    <PaneBox title={helpTitle(state, rows.length)} rows={rows} area={body} look={look} bordered={bordered} focused />
  );
}

function Footer({ state, session, keyGroups, busy }: Props): ReactElement {
  const { size, look } = state;
  const lines = footerRows(state, session, keyGroups, busy).slice(-size.rows);
  return (
    <Box position="absolute" marginTop={size.rows - lines.length}>
      <Rows lines={lines} width={size.columns} look={look} />
    </Box>
  );
}

export function App({ state, session, keyGroups, busy }: Props): ReactElement {
  return (
    <Box flexDirection="column" width={state.size.columns} height={state.size.rows}>
      <Header state={state} session={session} />
      <Body state={state} keyGroups={keyGroups} />
      <Footer state={state} session={session} keyGroups={keyGroups} busy={busy} />
    </Box>
  );
}

/** What is shown until there is a function to show. */
export function Waiting({ session, size, look }: { session: Session; size: Size; look: Look }): ReactElement {
  const progress = session.progress(undefined);
  const lines = [
    [strong(` ${session.trace.label}`)],
    progress ? progressSpans(progress, look) : [dim(' reading')],
    [strong(' q'), dim(' quit')],
  ];
  return <Rows lines={lines.slice(0, size.rows)} width={size.columns} look={look} />;
}
