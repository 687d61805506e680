/** Records the README's animation from the real stepper, in a pseudo-terminal: `npm run demo`. */

import { writeFileSync } from 'node:fs';
import type { IBufferCell } from '@xterm/headless';
import { Pty } from '../test/support/pty.js';

const SIZE = { columns: 140, rows: 34 };
const CELL = { width: 8.4, height: 17, fontSize: 14, baseline: 13 };
const SECONDS_A_FRAME = 3;
const [BACKGROUND, FOREGROUND] = ['#1b1d22', '#d8dbe2'];
/** The eight ANSI colours. Their bright forms are drawn alike. */
const PALETTE = ['#000', '#f47067', '#6bc46d', '#e3b341', '#6cb6ff', '#dc9cf7', '#56d4dd', FOREGROUND];

const SCENES: readonly { keys: string; caption: string }[] = [
  { keys: '', caption: 'irstep samples/weeks.log.gz' },
  { keys: ']]', caption: ']  goes to the next pass that changes the function' },
  { keys: '|', caption: '|  shows the function before and after' },
  { keys: '|:pass:LoopRotatePass\rd', caption: 'd  draws the graph' },
  { keys: 'ddGA7j', caption: 'A  opens the assembly, tied to the IR and the source' },
  { keys: 'H', caption: 'H  follows a line of assembly back to the source' },
];

const escaped = (text: string): string => text.replace(/[&<>]/g, (each) => `&#${each.charCodeAt(0)};`);
const x = (column: number): string => (column * CELL.width).toFixed(1);

interface Run {
  readonly column: number;
  readonly colour: string;
  readonly classes: string;
  text: string;
}

function styleOf(cell: IBufferCell): Pick<Run, 'colour' | 'classes'> {
  const classes = [cell.isBold() && 'b', cell.isDim() && 'd', cell.isUnderline() && 'u', cell.isInverse() && 'i'];
  return {
    colour: cell.isFgDefault() ? FOREGROUND : PALETTE[cell.getFgColor() % PALETTE.length],
    classes: classes.filter(Boolean).join(' '),
  };
}

/** A row of the screen, as runs of one style. */
function runsOf({ terminal }: Pty, row: number): Run[] {
  const runs: Run[] = [];
  for (let column = 0; column < SIZE.columns; column++) {
    const cell = terminal.buffer.active.getLine(row)?.getCell(column) as IBufferCell;
    const [style, text, last] = [styleOf(cell), cell.getChars() || ' ', runs.at(-1)];
    // Fonts differ in the width of line-drawing characters, so a run ends at a space and at the edge of ASCII.
    const joins = last && !last.text.endsWith(' ') && last.text.charCodeAt(0) < 128 === text.charCodeAt(0) < 128;
    if (joins && last.colour === style.colour && last.classes === style.classes) last.text += text;
    else runs.push({ column, text, ...style });
  }
  return runs;
}

function rowSvg(runs: readonly Run[], row: number): string {
  const top = row * CELL.height;
  const isInverse = ({ classes }: Run): boolean => classes.includes('i');
  const backgrounds = runs
    .filter(isInverse)
    .map(
      ({ column, text, colour }) =>
        `<rect x="${x(column)}" y="${top}" width="${x(text.length)}" height="${CELL.height}" fill="${colour}" stroke="${colour}"/>`,
    );
  const words = runs
    .filter(({ text }) => text.trim() !== '')
    .map((run) => {
      const fill = run.colour === FOREGROUND || isInverse(run) ? '' : ` fill="${run.colour}"`;
      return `<tspan x="${x(run.column)}"${run.classes && ` class="${run.classes}"`}${fill}>${escaped(run.text.trimEnd())}</tspan>`;
    });
  return `${backgrounds.join('')}<text y="${top + CELL.baseline}">${words.join('')}</text>`;
}

/** The frames are shown in turn. A viewer that does not animate shows the last. */
function animation(frames: readonly string[]): string {
  const [width, height] = [(SIZE.columns + 2) * CELL.width, (SIZE.rows + 3) * CELL.height];
  const seconds = frames.length * SECONDS_A_FRAME;
  const groups = frames.map((frame, at) => {
    const style = `animation-delay:${at * SECONDS_A_FRAME - seconds}s;opacity:${Number(at === frames.length - 1)}`;
    return `<g class="frame" style="${style}">\n${frame}\n</g>`;
  });
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${-CELL.width} ${-CELL.height / 2} ${width.toFixed(1)} ${height}">
<style>
text{font-family:"DejaVu Sans Mono",Menlo,Consolas,monospace;font-size:${CELL.fontSize}px;fill:${FOREGROUND};white-space:pre}
.b{font-weight:bold}.d{fill-opacity:.55}.u{text-decoration:underline}.i{fill:${BACKGROUND}}
.frame{animation:show ${seconds}s step-end infinite}
@keyframes show{0%{opacity:1}${(100 / frames.length).toFixed(2)}%,100%{opacity:0}}
</style>
<rect x="${-CELL.width}" y="${-CELL.height / 2}" width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>
${groups.join('\n')}
</svg>
`;
}

/** Long enough for the work that a key leaves to idle time. */
const SETTLE_MILLISECONDS = 500;

const pty = Pty.irstep(['samples/weeks.log.gz'], SIZE);
await pty.opened();
const frames: string[] = [];
for (const { keys, caption } of SCENES) {
  pty.child.write(keys);
  await pty.settled(SETTLE_MILLISECONDS);
  const rows = Array.from({ length: SIZE.rows }, (_, row) => runsOf(pty, row));
  const captionRow = [{ column: 1, colour: PALETTE[3], classes: 'b', text: caption }];
  frames.push([...rows, [], captionRow].map(rowSvg).join('\n'));
}
await pty.close();
writeFileSync('docs/stepper.svg', animation(frames));
