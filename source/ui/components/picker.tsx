import { Box } from 'ink';
import SelectInput from 'ink-select-input';
import { createContext, type ReactElement, useContext } from 'react';
import { dim, type Line, span, strong } from '../../text/span.js';
import { entriesShown, matchingEntries, type Picker as PickerState, pickerTop } from '../actions/picker.js';
import type { UiState } from '../state.js';
import { DOWN, glyphsOf, UP } from '../view/glyphs.js';
import { layoutOf } from '../view/layout.js';
import { framedRow, frameEdge } from './pane.js';
import { Rows } from './rows.js';

interface Props {
  readonly state: UiState;
  readonly picker: PickerState;
}

const Shown = createContext<Props | undefined>(undefined);

function inFrame(state: UiState, line: Line): Line {
  const { whole, framed } = layoutOf(state);
  return framed ? framedRow(line, whole.width, state.look) : line;
}

const NoIndicator = (): null => null;

/** `label` is the entry's position among those that match. */
function EntryRows({ label, isSelected }: { label: string; isSelected?: boolean }): ReactElement {
  const { state, picker } = useContext(Shown) as Props;
  const { width, height } = layoutOf(state).whole;
  const lines = matchingEntries(picker)[Number(label)].lines(width - 3);
  const rows = Array.from({ length: Math.min(picker.rowsEach, height) }, (_, row) => {
    const pointer = strong(isSelected && row === 0 ? ` ${glyphsOf(state.look).cursor} ` : '   ');
    return inFrame(state, [pointer, ...(lines[row] ?? [])]);
  });
  return <Rows lines={rows} width={state.size.columns} look={state.look} />;
}

/** A list to choose from. ink-select-input draws the entries on screen; the keys stay with the reducer. */
export function Picker({ state, picker }: Props): ReactElement {
  const { look, size } = state;
  const { whole, framed } = layoutOf(state);
  const { length } = matchingEntries(picker);
  const top = pickerTop(state, picker);
  const shown = Math.min(length - top, entriesShown(state, picker));
  const filter =
    picker.filter === undefined ? [] : [dim('  filter: '), span(picker.filter), { text: ' ', inverse: true }];
  const title = [strong(picker.title), dim(`  ${Math.min(picker.selected + 1, length)}/${length}`), ...filter];
  const spare = Array.from({ length: Math.max(0, whole.height - shown * picker.rowsEach) }, (_, row) =>
    inFrame(state, row === 0 && length === 0 ? [dim('   nothing matches')] : []),
  );
  const below = [...spare, ...(framed ? [frameEdge([], UP, whole.width, look)] : [])];
  return (
    <Box flexDirection="column" flexShrink={0}>
      {framed && <Rows lines={[frameEdge(title, DOWN, whole.width, look)]} width={size.columns} look={look} />}
      <Shown value={{ state, picker }}>
        <SelectInput
          key={`${picker.selected - top} ${shown}`}
          items={Array.from({ length: shown }, (_, index) => ({ label: String(top + index), value: index }))}
          initialIndex={picker.selected - top}
          isFocused={false}
          indicatorComponent={NoIndicator}
          itemComponent={EntryRows}
        />
      </Shown>
      {below.length > 0 && <Rows lines={below} width={size.columns} look={look} />}
    </Box>
  );
}
