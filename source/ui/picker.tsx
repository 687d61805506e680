import { Box } from 'ink';
import SelectInput from 'ink-select-input';
import { createContext, type ReactElement, useContext } from 'react';
import { dim, type Line, span, strong } from '../text/span.js';
import { Rows } from './rows.js';
import { borderEdge, borderedRow, DOWN, glyphsOf, UP } from './shared/fit.js';
import { panesArea, pickerArea, screenLayout } from './shared/layout.js';
import type { PickerOverlay } from './shared/overlay.js';
import { pendingPicker, selectedEntry, shownEntries } from './shared/picker.js';
import { hasFunction, type UiState } from './shared/view.js';

interface PickerProps {
  readonly state: UiState;
  readonly picker: PickerOverlay<UiState>;
}

const PickerContext = createContext<{ state: UiState; entries: readonly (readonly Line[])[] } | undefined>(undefined);

function inBorder(state: UiState, line: Line): Line {
  const { body, bordered } = screenLayout(state);
  return bordered ? borderedRow(line, body.width, state.look) : line;
}

const NoIndicator = (): null => null;

/** `label` is the entry's index among those on screen. */
function EntryRows({ label, isSelected }: { label: string; isSelected?: boolean }): ReactElement | null {
  const shown = useContext(PickerContext);
  if (!shown) return null;
  const { state, entries } = shown;
  const rows = entries[Number(label)].map((line, row) => {
    const pointer = strong(isSelected && row === 0 ? ` ${glyphsOf(state.look).cursor} ` : '   ');
    return inBorder(state, [pointer, ...line]);
  });
  return <Rows lines={rows} width={state.size.columns} look={state.look} />;
}

/** Hides the header and the panes while they show another function than the selected one. */
function StandIn({ state, picker }: PickerProps): ReactElement | null {
  const { look, size } = state;
  const [area, entry] = [panesArea(state), selectedEntry(picker)];
  const standIn = area && pendingPicker(state) && entry && 'standIn' in entry ? entry.standIn?.(area) : undefined;
  if (!area || !standIn) return null;
  const header = hasFunction(state) ? [[strong(` ${standIn.name}`)], []] : [];
  const lines = [
    ...header,
    borderEdge(standIn.title, DOWN, area.width, look),
    ...Array.from({ length: area.height }, (_, row) => inBorder(state, standIn.rows[row] ?? [])),
    borderEdge([], UP, area.width, look),
  ];
  return (
    <Box position="absolute" marginTop={area.row - 1 - header.length}>
      <Rows lines={lines} width={size.columns} look={look} />
    </Box>
  );
}

/** ink-select-input draws the entries on screen; the keys stay with the reducer. */
function List({ state, picker }: PickerProps): ReactElement {
  const { look, size } = state;
  const { bordered } = screenLayout(state);
  const area = pickerArea(state);
  const { length } = picker.matching;
  const { top, entries } = shownEntries(state, picker);
  const filter =
    picker.filter === undefined ? [] : [dim('  filter: '), span(picker.filter), { text: ' ', inverse: true }];
  const heading = { ...strong(picker.title), inverse: true };
  const title = [heading, dim(`  ${Math.min(picker.selected + 1, length)}/${length}`), ...filter];
  const spare = Array.from({ length: area.height - entries.flat().length }, (_, row) =>
    inBorder(state, row === 0 && length === 0 ? [dim('   nothing matches')] : []),
  );
  const below = [...spare, ...(bordered ? [borderEdge([], UP, area.width, look)] : [])];
  return (
    <Box position="absolute" marginTop={area.row - Number(bordered)} flexDirection="column">
      {bordered && <Rows lines={[borderEdge(title, DOWN, area.width, look)]} width={size.columns} look={look} />}
      <PickerContext value={{ state, entries }}>
        <SelectInput
          key={`${picker.selected - top} ${entries.length}`}
          items={entries.map((_, index) => ({ label: String(index), value: index }))}
          initialIndex={picker.selected - top}
          isFocused={false}
          indicatorComponent={NoIndicator}
          itemComponent={EntryRows}
        />
      </PickerContext>
      <Rows lines={below} width={size.columns} look={look} />
    </Box>
  );
}

/** A list to choose from. */
export function Picker(props: PickerProps): ReactElement {
  return (
    <>
      <StandIn {...props} />
      <List {...props} />
    </>
  );
}
