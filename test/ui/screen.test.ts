import xterm from '@xterm/headless';
import { expect, test } from 'vitest';
import { Screen } from '../../source/ui/terminal/screen.js';
import { Random } from '../support/random.js';

const SIZE = { columns: 40, rows: 12 };
const WORDS = [
  'add',
  '%x',
  '界界',
  '   ',
  '\x1b[31mred\x1b[39m',
  '\x1b[1m\x1b[7m a \x1b[27m\x1b[22m',
  '\x1b[4m\x1b[94m_\x1b[0m',
  '│',
  '\x1b[2md\x1b[32mg\x1b[1mb\x1b[22m\x1b[33my\x1b[39m',
  '𠀀',
];

const newTerminal = () => new xterm.Terminal({ cols: SIZE.columns, rows: SIZE.rows, allowProposedApi: true });

async function cellsAfter(terminal: xterm.Terminal, data: string) {
  await new Promise<void>((done) => terminal.write(data, done));
  const cell = (row: number, column: number) => {
    const at = terminal.buffer.active.getLine(row)?.getCell(column) as xterm.IBufferCell;
    const isBlank = at.getChars().trim() === '' && !at.isInverse() && !at.isUnderline();
    return isBlank
      ? ''
      : [at.getChars(), at.getFgColor(), at.isBold(), at.isDim(), at.isInverse(), at.isUnderline()].join();
  };
  return Array.from({ length: SIZE.rows }, (_, row) =>
    Array.from({ length: SIZE.columns }, (_, column) => cell(row, column)).join('|'),
  );
}

test('the updates leave a terminal showing what the whole frame would', async () => {
  const random = new Random(8);
  const line = () => Array.from({ length: random.below(9) }, () => random.pick(WORDS)).join('');
  const lines = Array.from({ length: SIZE.rows }, line);
  const [screen, terminal] = [new Screen(), newTerminal()];
  let [scrolls, erasures] = [0, 0];
  for (let round = 0; round < 300; round++) {
    const count = 1 + random.below(3);
    lines.splice(random.below(SIZE.rows - count + 1), count);
    lines.splice(random.below(lines.length + 1), 0, ...Array.from({ length: count }, line));
    const update = screen.update(lines.join('\n'), SIZE);
    scrolls += Number(update.includes('\x1b[r'));
    erasures += Number(/\[\d+X/.test(update));
    expect(await cellsAfter(terminal, update)).toEqual(await cellsAfter(newTerminal(), lines.join('\r\n')));
    expect(screen.update(lines.join('\n'), SIZE)).toBe('');
  }
  expect(Math.min(scrolls, erasures)).toBeGreaterThan(20);
});
