const NO_BREAK_SPACE = Buffer.from('\u00a0');
/** In UTF-8, or as the single byte of a code page. */
const SPACE = '\\xc2\\xa0|(?<![\\x80-\\x9f\\xa1-\\xff]|[\\xc2-\\xf4][\\x80-\\xbf]{0,2})\\xa0';
const EVERY_SPACE = new RegExp(SPACE, 'g');
/** Early in a line, and before its first string or just after a key. */
const OUTSIDE_STRING = new RegExp(`\\n(?:[^"\\n]{0,150}?|[^"\\n]{0,100}"\\w{1,40}":)(?:${SPACE})`);

export const hasNoBreakSpace = (bytes: Buffer): boolean => bytes.includes(NO_BREAK_SPACE);

/**
 * Turns back the no-break spaces that a web page puts for spaces. A name in a JSON string may really hold one, so this
 * begins at the first line that has one where no trace can.
 */
export class Spaces {
  private isFromPage = false;

  /** The text is bytes as Latin-1. */
  convert(text: string, atLineStart: boolean): string {
    const from = this.isFromPage ? 0 : ((atLineStart ? '\n' : '.') + text).search(OUTSIDE_STRING);
    if (from < 0) return text;
    this.isFromPage = true;
    return text.slice(0, from) + text.slice(from).replace(EVERY_SPACE, ' ');
  }
}
