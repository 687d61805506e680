import { Box } from 'ink';
import SelectInput from 'ink-select-input';
import { createContext, type ReactElement, useContext } from 'react';
import { dim, type Line, span, strong } from '../text/span.js';
import { Rows } from './rows.js';
import { borderEdge, borderedRow, DOWN, glyphsOf, UP } from './shared/fit.js';
import { pickerArea, screenLayout } from './shared/layout.js';
import type { PickerOverlay } from './shared/overlay.js';
import { choicesPerPage, firstChoiceShown } from './shared/picker.js';
import type { UiState } from './shared/view.js';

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
  const { width, height } = pickerArea(state);
  const lines = picker.matching[Number(label)].lines(width - POINTER_WIDTH);
  const rows = Array.from({ length: Math.min(picker.rowsPerChoice, height) }, (_, row) => {
    const pointer = strong(isSelected && row === 0 ? ` ${glyphsOf(state.look).cursor} ` : '   ');
    return inBorder(state, [pointer, ...(lines[row] ?? [])]);
  });
  return <Rows lines={rows} width={state.size.columns} look={state.look} />;
}

/** A list to choose from. ink-select-input draws the choices on screen; the keys stay with the reducer. */
export function Picker({ state, picker }: PickerProps): ReactElement {
  const { look, size } = state;
  const { bordered } = screenLayout(state);
  const body = pickerArea(state);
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
    <Box position="absolute" marginTop={body.row - Number(bordered)} flexDirection="column">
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
