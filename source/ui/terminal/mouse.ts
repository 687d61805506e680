/** Button presses and the wheel, in the SGR form, which has no limit on columns. */
export const MOUSE_ON = '\x1b[?1000h\x1b[?1006h';
export const MOUSE_OFF = '\x1b[?1006l\x1b[?1000l';

export interface MouseEvent {
  readonly kind: 'Click' | 'WheelUp' | 'WheelDown' | 'WheelLeft' | 'WheelRight';
  /** From 0. */
  readonly column: number;
  readonly row: number;
}

/** By xterm's number for the button. With Shift (4), the wheel scrolls sideways. */
const KINDS: Readonly<Record<number, MouseEvent['kind']>> = {
  0: 'Click',
  64: 'WheelUp',
  65: 'WheelDown',
  66: 'WheelLeft',
  67: 'WheelRight',
  68: 'WheelLeft',
  69: 'WheelRight',
};
const [SGR_START, X10_START] = ['\x1b[<', '\x1b[M'];
/** The older form, of terminals that lack SGR's, sends three characters: each is a number plus this. */
const X10_OFFSET = 32;

/** Mouse events wait their turn among the keys, under names such as `Click 10 4`. */
function keysOf([button, column, row]: readonly number[]): string[] {
  return KINDS[button] && column > 0 && row > 0 ? [`${KINDS[button]} ${column - 1} ${row - 1}`] : [];
}

export function mouseEventOf(key: string): MouseEvent | undefined {
  const match = /^(\w+) (\d+) (\d+)$/.exec(key);
  return match ? { kind: match[1] as MouseEvent['kind'], column: Number(match[2]), row: Number(match[3]) } : undefined;
}

/** Puts together the reports of the mouse, which `readline` hands over as their start and then single characters. */
export class MouseDecoder {
  private start: string | undefined;
  private text = '';

  /** The events that a keypress completes; undefined if it is no part of a report. */
  take(sequence: string): string[] | undefined {
    if (sequence === SGR_START || sequence === X10_START) {
      [this.start, this.text] = [sequence, ''];
      return [];
    }
    const { start } = this;
    const belongs = start === SGR_START ? /^[\d;Mm]$/.test(sequence) : start !== undefined && sequence.length === 1;
    this.start = undefined;
    if (!belongs) return undefined;
    this.text += sequence;
    if (start === X10_START && this.text.length === 3)
      return keysOf([...this.text].map((character) => character.charCodeAt(0) - X10_OFFSET));
    if (start === SGR_START && sequence === 'M') return keysOf(this.text.slice(0, -1).split(';').map(Number));
    // `m` ends the release of a button, which does nothing.
    if (start === X10_START || sequence !== 'm') this.start = start;
    return [];
  }
}
