import type { Look } from '../../text/span.js';

const UNICODE = {
  /** Lines, by which of up (1), down (2), left (4) and right (8) they join. */
  lines: ' │││─┘┐┤─└┌├─┴┬┼',
  cursor: '›',
  more: '…',
  fold: '⋯',
  wrapped: '↳',
  arrow: '►',
  up: '↑',
  down: '↓',
  left: '←',
  right: '→',
  past: '━',
  future: '─',
  pastPass: '┿',
  futurePass: '┼',
  now: '●',
  mark: '◆',
  done: '█',
  todo: '░',
};

const ASCII: typeof UNICODE = {
  lines: ' |||-+++-+++-+++',
  cursor: '>',
  more: '$',
  fold: ':',
  wrapped: '\\',
  arrow: '>',
  up: '^',
  down: 'v',
  left: 'Left',
  right: 'Right',
  past: '=',
  future: '-',
  pastPass: '+',
  futurePass: '+',
  now: 'O',
  mark: 'M',
  done: '#',
  todo: '.',
};

export const [UP, DOWN, LEFT, RIGHT] = [1, 2, 4, 8];

export const glyphsOf = ({ ascii }: Look): typeof UNICODE => (ascii ? ASCII : UNICODE);
