import { Box } from 'ink';
import SelectInput from 'ink-select-input';
import { createContext, type ReactElement, useContext } from 'react';
import { dim, type Line, span, strong } from '../../text/span.js';
import type { PickerOverlay, UiState } from '../state/ui-state.js';
import { borderEdge, borderedRow } from '../view/border.js';
import { DOWN, glyphsOf, UP } from '../view/glyphs.js';
import { choicesPerPage, firstChoiceShown } from '../view/picker.js';
import { bodyArea, screenLayout } from '../view/screen-layout.js';
import { Rows } from './rows.js';

interface Props {
  readonly state: UiState;
  readonly picker: PickerOverlay;
}

const POINTER_WIDTH = 3;

const PickerContext = createContext<Props | undefined>(undefined);

function inBorder(state: UiState, line: Line): Line {
  const { body, bordered } = screenLayout(state);
  return bordered ? borderedRow(line, body.width, state.look) : line;
}

const NoIndicator = (): null => null;

/** `label` is the choice's index among those that match. */
function ChoiceRows({ label, isSelected }: { label: string; isSelected?: boolean }): ReactElement {
  const { state, picker } = useContext(PickerContext) as Props;
  const { width, height } = bodyArea(state);
  const lines = picker.matching[Number(label)].lines(width - POINTER_WIDTH);
  const rows = Array.from({ length: Math.min(picker.rowsPerChoice, height) }, (_, row) => {
    const pointer = strong(isSelected && row === 0 ? ` ${glyphsOf(state.look).cursor} ` : '   ');
    return inBorder(state, [pointer, ...(lines[row] ?? [])]);
  });
  return <Rows lines={rows} width={state.size.columns} look={state.look} />;
}

/** A list to choose from. ink-select-input draws the choices on screen; the keys stay with the reducer. */
export function Picker({ state, picker }: Props): ReactElement {
  const { look, size } = state;
  const { body, bordered } = screenLayout(state);
  const { length } = picker.matching;
  const top = firstChoiceShown(state, picker);
  const shown = Math.min(length - top, choicesPerPage(state, picker));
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
      {below.length > 0 && <Rows lines={below} width={size.columns} look={look} />}
    </Box>
  );
}
