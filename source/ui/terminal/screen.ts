import { BLANK, type Cells, cellsOf, codeOf, hidesOnBlanks, styleOf, transitionOf } from './cells.js';

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

/** Unchanged cells are written over, rather than jumped, up to this many: a jump takes about as many bytes. */
const SHORT_GAP = 4;
/** The scroll distances that are tried. A key or a step seldom moves rows further, and each try compares every cell. */
const SHIFTS = [1, -1, 2, -2, 3, -3];
/** Roughly the bytes of the escape sequences for one scroll, which it has to save to be worth it. */
const SHIFT_COST = 30;
/** With fewer changed rows, rewriting them is cheap and no scroll is looked for. */
const MIN_ROWS_TO_SHIFT = 4;

/** Erasing cells and jumping over them takes about this many bytes, against one for each space. */
const MIN_ERASED = 11;

/** How many of the blanks from `first` on have to be written: up to the last that covers something else. */
function blanksToWrite(cells: Cells, old: Cells, first: number): number {
  let end = first;
  for (let at = first; cells[at] === BLANK; at++) if (old[at] !== BLANK) end = at + 1;
  return end - first;
}

function differences(a: Cells, b: Cells): number {
  let count = 0;
  for (let column = 0; column < a.length; column++) if (a[column] !== b[column]) count++;
  return count;
}

/** The rows `first` to `last` show what stood `by` rows above them. */
interface Shift {
  readonly first: number;
  readonly last: number;
  readonly by: number;
  readonly saving: number;
}

/**
 * Turns each whole frame into the output that updates the last one: the terminal scrolls rows that only moved, and
 * the cells that still differ are written. Ink's own updates clear the screen, or rewrite whole rows.
 */
export class Screen {
  private lines: string[] = [];
  private rows: Cells[] = [];
  private style = 0;

  /** The next frame is drawn in full. */
  forget(): void {
    this.lines = [];
    this.rows = [];
  }

  update(frame: string, { columns, rows: height }: Size): string {
    const given = frame.split('\n');
    const lines = Array.from({ length: height }, (_, row) => given[row] ?? '');
    const blank = new Int32Array(columns).fill(BLANK);
    let output = '';
    if (this.rows.length !== height || this.rows[0].length !== columns) {
      output = '\x1b[m\x1b[H\x1b[2J';
      this.style = 0;
      this.rows = lines.map(() => blank);
      this.lines = [];
    }
    const rows = lines.map((line, row) => (line === this.lines[row] ? this.rows[row] : cellsOf(line, columns)));
    const shift = this.lines.length > 0 ? this.bestShift(rows, blank) : undefined;
    if (shift) output += this.scroll(shift, blank);
    for (let row = 0; row < height; row++) if (rows[row] !== this.rows[row]) output += this.updateRow(row, rows[row]);
    this.lines = lines;
    this.rows = rows;
    return output;
  }

  /** The run of rows that gains most from being shifted (Kadane's maximum subarray, for each distance). */
  private bestShift(rows: readonly Cells[], blank: Cells): Shift | undefined {
    const inPlace = rows.map((cells, row) => (cells === this.rows[row] ? 0 : differences(cells, this.rows[row])));
    if (inPlace.filter((count) => count > 0).length < MIN_ROWS_TO_SHIFT) return undefined;
    const fromBlank = rows.map((cells) => differences(cells, blank));
    let best: Shift | undefined;
    for (const by of SHIFTS) {
      let [first, gain] = [Math.max(0, by), 0];
      for (let last = first; last < rows.length + Math.min(0, by); last++) {
        if (gain < 0) [first, gain] = [last, 0];
        gain += inPlace[last] - differences(rows[last], this.rows[last - by]);
        let saving = gain - SHIFT_COST;
        // The rows that scrolling leaves empty have to be drawn anew.
        for (let at = 0; at < Math.abs(by); at++) {
          const row = by > 0 ? first - 1 - at : last + 1 + at;
          saving += inPlace[row] - fromBlank[row];
        }
        if (saving > (best?.saving ?? 0)) best = { first, last, by, saving };
      }
    }
    return best;
  }

  /** Inserts or deletes lines inside a scrolling region, as every terminal since the VT102 can. */
  private scroll({ first, last, by }: Shift, blank: Cells): string {
    const [top, bottom] = by > 0 ? [first - by, last] : [first, last - by];
    const old = this.rows;
    this.rows = old.map((cells, row) =>
      row < top || row > bottom ? cells : row < first || row > last ? blank : old[row - by],
    );
    return `${this.restyle(0)}\x1b[${top + 1};${bottom + 1}r\x1b[${top + 1}H\x1b[${Math.abs(by)}${by > 0 ? 'L' : 'M'}\x1b[r`;
  }

  private updateRow(row: number, cells: Cells): string {
    const old = this.rows[row];
    let output = '';
    let written = -1;
    for (let column = 0; column < cells.length; column++) {
      if (cells[column] === old[column] || column < written) continue;
      let start = codeOf(cells[column]) === 0 ? column - 1 : column;
      if (written >= 0 && start - written <= SHORT_GAP) start = written;
      else output += written < 0 ? `\x1b[${row + 1};${start + 1}H` : `\x1b[${start + 1}G`;
      const erased = start === column ? blanksToWrite(cells, old, column) : 0;
      if (erased >= MIN_ERASED) {
        // Erasing leaves the cursor in place, so the next cell is always jumped to.
        output += `${hidesOnBlanks(this.style) ? '' : this.restyle(0)}\x1b[${erased}X`;
        written = column;
        column += erased - 1;
        continue;
      }
      written = column + (cells[column + 1] !== undefined && codeOf(cells[column + 1]) === 0 ? 2 : 1);
      for (let at = start; at < written; at++) output += this.draw(cells[at]);
    }
    return output;
  }

  private draw(cell: number): string {
    if (codeOf(cell) === 0) return '';
    return cell === BLANK && hidesOnBlanks(this.style)
      ? ' '
      : this.restyle(styleOf(cell)) + String.fromCodePoint(codeOf(cell));
  }

  private restyle(style: number): string {
    if (style === this.style) return '';
    const sequence = transitionOf(this.style, style);
    this.style = style;
    return sequence;
  }
}
