import { Box } from 'ink';
import type { ReactElement } from 'react';
import { dim, type Look, span, strong } from '../../text/span.js';
import type { Binding } from '../state/binding.js';
import { NO_FUNCTION } from '../state/no-function.js';
import type { Session } from '../state/session.js';
import type { UiState } from '../state/ui-state.js';
import type { Size } from '../terminal/size.js';
import { footerRows, progressSpans } from '../view/footer.js';
import { firstHeaderRow, ROWS_WITHOUT_FUNCTION, secondHeaderRow } from '../view/header.js';
import { helpRows } from '../view/help.js';
import { screenLayout } from '../view/screen-layout.js';
import { PaneBox } from './pane-box.js';
import { Panes } from './panes.js';
import { Picker } from './picker.js';
import { Rows } from './rows.js';

interface Props {
  readonly state: UiState;
  readonly session: Session;
  /** The table of keys, for the help and the hints. */
  readonly bindings: readonly Binding[];
  /** Whether a key is taking long. */
  readonly busy: boolean;
}

function Header({ state, session }: Pick<Props, 'state' | 'session'>): ReactElement | null {
  const lines = (state.timeline === NO_FUNCTION ? ROWS_WITHOUT_FUNCTION : [firstHeaderRow, secondHeaderRow])
    .slice(0, screenLayout(state).headerRows)
    .map((row) => row(state, session));
  return lines.length > 0 ? <Rows lines={lines} width={state.size.columns} look={state.look} /> : null;
}

function Body({ state, bindings }: Pick<Props, 'state' | 'bindings'>): ReactElement | null {
  const { overlay, look } = state;
  if (overlay?.kind === 'picker') return <Picker state={state} picker={overlay} />;
  if (overlay?.kind !== 'help') return state.timeline === NO_FUNCTION ? null : <Panes state={state} />;
  const { body, bordered } = screenLayout(state);
  return (
    <PaneBox
      title={[span('Keys')]}
      rows={helpRows(state, bindings).slice(overlay.top)}
      area={body}
      look={look}
      bordered={bordered}
      focused
    />
  );
}

function Footer({ state, session, bindings, busy }: Props): ReactElement {
  const { size, look } = state;
  const lines = footerRows(state, session, bindings, busy).slice(-size.rows);
  return (
    <Box position="absolute" marginTop={size.rows - lines.length}>
      <Rows lines={lines} width={size.columns} look={look} />
    </Box>
  );
}

export function App({ state, session, bindings, busy }: Props): ReactElement {
  return (
    <Box flexDirection="column" width={state.size.columns} height={state.size.rows}>
      <Header state={state} session={session} />
      <Body state={state} bindings={bindings} />
      <Footer state={state} session={session} bindings={bindings} busy={busy} />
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
