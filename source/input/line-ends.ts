/** A share or a count, as in `45%` or `[3/20]`, on a line that fits a terminal. */
const PROGRESS = /^(?=.{0,200}$).*(?:\b\d+ ?%|\b\d+ ?\/ ?\d+\b)/;
/** What a trace has, and a progress bar has not. */
const TRACE = /"|\*\*\*|%[\w.]|^[;#] /;
const ENDED_BY_RETURN = /(?<![^\r\n])([^\r\n]*)\r/g;

/**
 * Makes every line end a line feed. A carriage return alone ends a line too, unless it is a progress bar's: what that
 * writes over is dropped, as on a terminal, so that it neither counts as lines nor stands in a dump.
 */
export class LineEnds {
  /** Whether the last line was ended by a carriage return alone, so that this is how the text ends its lines. */
  private usesReturns = false;
  private endedInReturn = false;

  /** Whether even a text with no carriage return must be shown to `convert`. */
  get isActive(): boolean {
    return this.usesReturns;
  }

  convert(piece: string, atLineStart: boolean): string {
    if (piece === '') return piece;
    // A colour code between the two halves of a CRLF lets them fall into different pieces.
    const text = (this.endedInReturn ? piece.replace(/^\r{0,8}\n/, '') : piece).replace(/\r{1,8}\n/g, '\n');
    let end = 0;
    const replace = (whole: string, line: string, at: number): string => {
      this.usesReturns &&= at === end;
      end = at + whole.length;
      const isWhole = at > 0 || atLineStart;
      this.usesReturns ||= !isWhole || !(line.trim() === '' || (PROGRESS.test(line) && !TRACE.test(line)));
      return this.usesReturns ? `${line}\n` : '';
    };
    const result = text.includes('\r') ? text.replace(ENDED_BY_RETURN, replace) : text;
    this.usesReturns &&= !text.includes('\n', end);
    this.endedInReturn = this.usesReturns && text.endsWith('\r');
    return result;
  }
}
