import { Box } from 'ink';
import type { ReactElement } from 'react';
import { dim, type Look, span, strong } from '../../text/span.js';
import type { Session } from '../session.js';
import type { Size, UiState } from '../state.js';
import { footerRows, progressSpans } from '../view/footer.js';
import { firstHeaderRow, secondHeaderRow } from '../view/header.js';
import { helpRows } from '../view/help.js';
import { layoutOf } from '../view/layout.js';
import { Pane } from './pane.js';
import { Panes } from './panes.js';
import { Picker } from './picker.js';
import { Rows } from './rows.js';

interface Props {
  readonly state: UiState;
  readonly session: Session;
  /** Whether a key is taking long. */
  readonly busy: boolean;
}

function Header({ state, session }: Omit<Props, 'busy'>): ReactElement | null {
  const lines = [firstHeaderRow, secondHeaderRow]
    .slice(0, layoutOf(state).headerRows)
    .map((row) => row(state, session));
  return lines.length > 0 ? <Rows lines={lines} width={state.size.columns} look={state.look} /> : null;
}

function Body({ state }: Pick<Props, 'state'>): ReactElement {
  const { overlay, look } = state;
  if (overlay?.kind === 'picker') return <Picker state={state} picker={overlay} />;
  if (overlay?.kind !== 'help') return <Panes state={state} />;
  const { whole, framed } = layoutOf(state);
  return (
    <Pane
      title={[span('Keys')]}
      rows={helpRows(state).slice(overlay.top)}
      room={whole}
      look={look}
      framed={framed}
      focused
    />
  );
}

function Footer({ state, session, busy }: Props): ReactElement {
  const { size, look } = state;
  const lines = footerRows(state, session, busy).slice(-size.rows);
  return (
    <Box position="absolute" marginTop={size.rows - lines.length}>
      <Rows lines={lines} width={size.columns} look={look} />
    </Box>
  );
}

export function App({ state, session, busy }: Props): ReactElement {
  return (
    <Box flexDirection="column" width={state.size.columns} height={state.size.rows}>
      <Header state={state} session={session} />
      <Body state={state} />
      <Footer state={state} session={session} busy={busy} />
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
