import type { FunctionSource } from '../../ir/source.js';
import { abbreviate } from '../../text/abbreviate.js';
import { dim, span } from '../../text/span.js';
import { demangledNames } from '../../trace/demangle.js';
import type { Session } from '../state/session.js';
import type { Choice, UiState } from '../state/ui-state.js';
import { fitLine, widthOfLine } from '../view/fit.js';
import { openFunction } from './functions.js';
import { openPicker } from './picker.js';

export function pickFunction(state: UiState, { trace }: Session): UiState {
  const demangled = demangledNames(trace.functions);
  const choiceOf = (source: FunctionSource): Choice => {
    const title = demangled.get(source) ?? source.name;
    return {
      names: [source.name, title],
      lines: (width) => {
        const tags = [
          span(source.present ? '' : '  (removed)', 'changed'),
          dim(source.module ? `  ${source.module}` : ''),
        ];
        const shown = demangled.has(source) ? abbreviate(title, width - widthOfLine(tags, state.look)) : title;
        const name = [span(shown, source.present ? 'plain' : 'dim')];
        // A long module name may not squeeze the name to less than half the row.
        const room = Math.min(
          widthOfLine(name, state.look),
          Math.max(width / 2, width - widthOfLine(tags, state.look)),
        );
        return [[...fitLine(name, Math.floor(room), state.look), ...tags]];
      },
      choose: (chosen, session) => (source === chosen.timeline.source ? chosen : openFunction(chosen, source, session)),
    };
  };
  const title = trace.scanned ? 'Functions' : 'Functions found so far';
  return openPicker(state, title, trace.functions.map(choiceOf), {
    filters: true,
    selected: trace.functions.indexOf(state.timeline.source),
  });
}
