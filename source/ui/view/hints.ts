import { dim, type Line, type Look, type Span, strong } from '../../text/span.js';
import type { Hint, KeyGroup } from '../state/binding.js';
import { NO_FUNCTION } from '../state/no-function.js';
import type { UiState } from '../state/ui-state.js';
import { widthOfLine } from './fit.js';

const HELP_AND_QUIT: readonly Hint[] = [
  ['?', 'help'],
  ['q', 'quit'],
];

export function hintsOf({ overlay, timeline }: UiState, keyGroups: readonly KeyGroup[]): Hint[] {
  if (overlay?.kind === 'help')
    return [
      ['j k', 'scroll'],
      ['Esc', 'close'],
      ['q', 'quit'],
    ];
  if (!overlay && timeline === NO_FUNCTION) return [['f', 'function'], ...HELP_AND_QUIT];
  if (overlay?.kind !== 'picker')
    return [
      ...keyGroups.flatMap(({ bindings }) => bindings.flatMap(({ hint }) => (hint ? [hint] : []))),
      ...HELP_AND_QUIT,
    ];
  const moving: Hint[] =
    overlay.filter === undefined
      ? [['j k', 'move']]
      : [
          ['type', 'to filter'],
          ['Up Down', 'move'],
        ];
  const isOnFold = 'folded' in (overlay.matching[overlay.selected] ?? {});
  return [...moving, ['Enter', isOnFold ? 'unfold' : 'go there'], ['Esc', 'close']];
}

/** As many hints as fit. The last two say how to get help or to leave, and are always kept. */
export function hintLine(all: readonly Hint[], width: number, look: Look): Line {
  const spans = (shown: typeof all): Span[] =>
    shown.flatMap(([key, meaning]) => [strong(` ${key}`), dim(` ${meaning} `)]);
  let kept = all.length - 2;
  while (kept > 0 && widthOfLine(spans([...all.slice(0, kept), ...all.slice(-2)]), look) > width) kept--;
  return spans([...all.slice(0, kept), ...all.slice(-2)]);
}
