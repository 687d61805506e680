/** The React components, which lay out rows that the rest of the stepper has already computed. */

import { EventEmitter } from 'node:events';
import { Box, type Instance, render, Transform } from 'ink';
import SelectInput from 'ink-select-input';
import { createContext, type ReactElement, useContext } from 'react';
import { dim, type Line, type Look, span, strong } from '../text/span.js';
import { borderEdge, borderedRow, DOWN, fitLine, glyphsOf, paintLine, UP } from './shared/fit.js';
import { footerRows, progressSpans } from './shared/footer.js';
import { helpRows, helpTitle } from './shared/help.js';
import { bodyArea, paneColumns, screenLayout } from './shared/layout.js';
import { paneContent } from './shared/panes.js';
import { choicesPerPage, firstChoiceShown } from './shared/picker.js';
import type { Session } from './shared/session.js';
import { type Area, hasFunction, type PickerOverlay, type UiState } from './shared/view.js';
import type { Size } from './terminal/screen.js';

interface RowsProps {
  readonly lines: readonly Line[];
  readonly width: number;
  readonly look: Look;
}

/**
 * Rows of exactly `width` columns. Ink caches every text that it measures and never frees it, so it is given a constant
 * placeholder, which `Transform` replaces with the rows.
 */
function Rows({ lines, width, look }: RowsProps): ReactElement | null {
  if (lines.length === 0) return null;
  return (
    <Box width={width} height={lines.length} flexShrink={0}>
      <Transform transform={(_, index) => paintLine(fitLine(lines[index], width, look), look)}>
        {lines.map(() => '.').join('\n')}
      </Transform>
    </Box>
  );
}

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
    <Box flexShrink={0} flexWrap="wrap">
      {paneColumns(state).map((column) => (
        <Box key={column[0].pane.name} flexDirection="column" flexShrink={0}>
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
      ))}
    </Box>
  );
}

interface PickerProps {
  readonly state: UiState;
  readonly picker: PickerOverlay<UiState>;
}

const POINTER_WIDTH = 3;

const PickerContext = createContext<PickerProps | undefined>(undefined);

function inBorder(state: UiState, line: Line): Line {
  const { body, bordered } = screenLayout(state);
  return bordered ? borderedRow(line, body.width, state.look) : line;
}

const NoIndicator = (): null => null;

/** `label` is the choice's index among those that match. */
function ChoiceRows({ label, isSelected }: { label: string; isSelected?: boolean }): ReactElement {
  const { state, picker } = useContext(PickerContext) as PickerProps;
  const { width, height } = bodyArea(state);
  const lines = picker.matching[Number(label)].lines(width - POINTER_WIDTH);
  const rows = Array.from({ length: Math.min(picker.rowsPerChoice, height) }, (_, row) => {
    const pointer = strong(isSelected && row === 0 ? ` ${glyphsOf(state.look).cursor} ` : '   ');
    return inBorder(state, [pointer, ...(lines[row] ?? [])]);
  });
  return <Rows lines={rows} width={state.size.columns} look={state.look} />;
}

/** A list to choose from. ink-select-input draws the choices on screen; the keys stay with the reducer. */
function Picker({ state, picker }: PickerProps): ReactElement {
  const { look, size } = state;
  const { body, bordered } = screenLayout(state);
  const { length } = picker.matching;
  const top = firstChoiceShown(state, picker);
  const shown = Math.min(length - top, choicesPerPage(state, picker.rowsPerChoice));
  const filter =
    picker.filter === undefined ? [] : [dim('  filter: '), span(picker.filter), { text: ' ', inverse: true }];
  const title = [strong(picker.title), dim(`  ${Math.min(picker.selected + 1, length)}/${length}`), ...filter];
  const spare = Array.from({ length: Math.max(0, body.height - shown * picker.rowsPerChoice) }, (_, row) =>
    inBorder(state, row === 0 && length === 0 ? [dim('   nothing matches')] : []),
  );
  const below = [...spare, ...(bordered ? [borderEdge([], UP, body.width, look)] : [])];
  return (
    <Box flexDirection="column" flexShrink={0}>
      {bordered && <Rows lines={[borderEdge(title, DOWN, body.width, look)]} width={size.columns} look={look} />}
      <PickerContext value={{ state, picker }}>
        <SelectInput
          key={`${picker.selected - top} ${shown}`}
          items={Array.from({ length: shown }, (_, index) => ({ label: String(top + index), value: index }))}
          initialIndex={picker.selected - top}
          isFocused={false}
          indicatorComponent={NoIndicator}
          itemComponent={ChoiceRows}
        />
      </PickerContext>
      <Rows lines={below} width={size.columns} look={look} />
    </Box>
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
  if (overlay?.kind === 'picker') return <Picker state={state} picker={overlay} />;
  if (overlay?.kind !== 'help') return hasFunction(state) ? <Panes state={state} /> : null;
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
