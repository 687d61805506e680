/** The React components, which lay out rows that the rest of the stepper has already computed. */

import { EventEmitter } from 'node:events';
import { Box, type Instance, render } from 'ink';
import type { ReactElement } from 'react';
import { dim, type Line, type Look, strong } from '../text/span.js';
import { Picker } from './picker.js';
import { Rows } from './rows.js';
import { borderEdge, borderedRow, DOWN, UP } from './shared/fit.js';
import { footerRows, progressSpans } from './shared/footer.js';
import { helpRows, helpTitle } from './shared/help.js';
import { paneStacks, panesArea, screenLayout } from './shared/layout.js';
import { paneContent } from './shared/panes.js';
import type { Session } from './shared/session.js';
import { type Area, hasFunction, type UiState } from './shared/view.js';
import type { Size } from './terminal/screen.js';

interface PaneBoxProps {
  readonly title: Line;
  readonly rows: readonly Line[];
  readonly area: Area;
  readonly look: Look;
  readonly bordered: boolean;
  readonly focused: boolean;
  /** Whether it shares its upper edge with a pane above, and leaves its lower one to a pane below. */
  readonly joinsAbove?: boolean;
  readonly joinsBelow?: boolean;
}

/** Rows in a border, with a title. */
export function PaneBox({
  title,
  rows,
  area,
  look,
  bordered,
  focused,
  joinsAbove,
  joinsBelow,
}: PaneBoxProps): ReactElement {
  const { width, height } = area;
  const lines = Array.from({ length: height }, (_, index) => rows[index] ?? []);
  if (!bordered) return <Rows lines={lines} width={width} look={look} />;
  const heading = title.map((each, index) =>
    index === 0 && focused ? { ...each, tone: 'strong' as const, inverse: true } : each,
  );
  const top = borderEdge(heading, joinsAbove ? UP | DOWN : DOWN, width, look);
  const bottom = joinsBelow ? [] : [borderEdge([], UP, width, look)];
  const framed = [top, ...lines.map((line) => borderedRow(line, width, look)), ...bottom];
  return <Rows lines={framed} width={width + 2} look={look} />;
}

function Panes({ state }: Pick<AppProps, 'state'>): ReactElement {
  const { bordered } = screenLayout(state);
  return (
    <>
      {paneStacks(state).map((stack) => (
        <Box
          key={stack[0].pane.name}
          position="absolute"
          marginLeft={stack[0].area.column - Number(bordered)}
          marginTop={stack[0].area.row - Number(bordered)}
          flexDirection="column"
        >
          {stack.map(({ pane, area }, index) => (
            <PaneBox
              key={pane.name}
              {...paneContent(state, pane, area)}
              area={area}
              look={state.look}
              bordered={bordered}
              focused={state.focus === pane && state.overlay?.kind !== 'picker'}
              joinsAbove={index > 0}
              joinsBelow={index < stack.length - 1}
            />
          ))}
        </Box>
      ))}
    </>
  );
}

interface AppProps {
  readonly state: UiState;
  readonly session: Session;
  /** Whether a key is taking long. */
  readonly busy: boolean;
}

function Header({ state, session }: Pick<AppProps, 'state' | 'session'>): ReactElement {
  const lines = state.view.header(state, session).slice(0, screenLayout(state).headerRows);
  return <Rows lines={lines} width={state.size.columns} look={state.look} />;
}

function Body({ state }: Pick<AppProps, 'state'>): ReactElement | null {
  const { overlay, look } = state;
  if (overlay?.kind !== 'help')
    return (
      <>
        {hasFunction(state) && panesArea(state) && <Panes state={state} />}
        {overlay?.kind === 'picker' && <Picker state={state} picker={overlay} />}
      </>
    );
  const { body, bordered } = screenLayout(state);
  const rows = helpRows(state).slice(overlay.top);
  return (
    <PaneBox title={helpTitle(state, rows.length)} rows={rows} area={body} look={look} bordered={bordered} focused />
  );
}

function Footer({ state, session, busy }: AppProps): ReactElement {
  const { size, look } = state;
  const lines = footerRows(state, session, busy).slice(-size.rows);
  return (
    <Box position="absolute" marginTop={size.rows - lines.length}>
      <Rows lines={lines} width={size.columns} look={look} />
    </Box>
  );
}

export function App({ state, session, busy }: AppProps): ReactElement {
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

/** Stands in for Ink's output stream, and keeps the last frame. */
class FrameSink extends EventEmitter {
  columns = 0;
  rows = 0;
  frame = '';

  write(frame: string): boolean {
    this.frame = frame;
    return true;
  }
}

/**
 * Renders whole frames to text with Ink. In `debug` mode Ink renders synchronously: it does not throttle, clear the
 * screen, or stop drawing when `CI` is set.
 */
export class Renderer {
  private readonly sink = new FrameSink();
  private ink: Instance | undefined;

  /** Ink catches what a component throws; `onError` gets it. */
  constructor(private readonly onError: (error: unknown) => void) {}

  draw(element: ReactElement, size: Size): string {
    Object.assign(this.sink, size);
    if (this.ink) {
      this.ink.rerender(element);
    } else {
      const [stdout, stdin] = [this.sink as unknown as NodeJS.WriteStream, new EventEmitter() as NodeJS.ReadStream];
      this.ink = render(element, {
        stdout,
        stdin,
        debug: true,
        patchConsole: false,
        exitOnCtrlC: false,
        isScreenReaderEnabled: false,
      });
      this.ink.waitUntilExit().catch(this.onError);
    }
    return this.sink.frame;
  }
}
