/** Trying more words with the same first letter would take longer than allocating a new string. */
const MOST_PER_INITIAL = 12;
/** A longer string is unlikely to recur. */
const LONGEST = 64;

interface Word {
  readonly text: string;
  /** As JSON writes it, quotes included. */
  readonly bytes: Uint8Array;
}

/** Interns the strings that recur in one role, such as keys. They are found by their bytes, without allocating. */
export class Vocabulary {
  private readonly byInitial: Word[][] = Array.from({ length: 256 }, () => []);

  /** The word whose opening quote is at `start`, if it is known. */
  find(source: Uint8Array, start: number): Word | undefined {
    const words = this.byInitial[source[start + 1]];
    for (let index = 0; index < words.length; index++) {
      const { bytes } = words[index];
      let same = 2;
      while (same < bytes.length && bytes[same] === source[start + same]) same++;
      if (same === bytes.length) return words[index];
    }
    return undefined;
  }

  learn(text: string, source: Uint8Array, start: number, end: number): void {
    const words = this.byInitial[source[start + 1]];
    if (words.length === MOST_PER_INITIAL || end - start > LONGEST) return;
    // V8 keeps one copy of each property name, so this one is compared with a literal by its address alone.
    const [unique] = Object.keys({ [text]: true });
    words.push({ text: unique, bytes: Uint8Array.from(source.subarray(start, end)) });
  }
}

const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const ZERO = 0x30;
const NINE = 0x39;
const COLON = 0x3a;
const OPEN_LIST = 0x5b;
const BACKSLASH = 0x5c;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
const LAST_ASCII = 0x7f;

/** V8 copies a slice up to this long. A longer one would keep the whole text alive. */
const LONGEST_COPIED = 12;
/** Any number of this many digits is exact. */
const MOST_DIGITS = 15;

const closes = (byte: number): boolean => byte === CLOSE_LIST || byte === CLOSE_OBJECT;
const separates = (byte: number): boolean => byte <= SPACE || byte === COMMA || byte === COLON;

/**
 * Walks through JSON that `BracketScanner` has checked, and so checks nothing itself. It reads plain strings and whole
 * numbers, and leaves any other value to `JSON.parse`.
 */
export class Cursor {
  at = 0;
  private readonly text: string;

  constructor(private readonly bytes: Buffer) {
    this.text = bytes.toString('latin1');
  }

  get isAtList(): boolean {
    return this.bytes[this.at] === OPEN_LIST;
  }

  get isAtObject(): boolean {
    return this.bytes[this.at] === OPEN_OBJECT;
  }

  /** Goes into the list or object that is next. */
  enter(): void {
    this.at++;
  }

  /** Goes to the next key or value. If there is none, it leaves the list or object, and returns false. */
  next(): boolean {
    const { bytes } = this;
    for (let { at } = this; at < bytes.length; at++) {
      const byte = bytes[at];
      if (separates(byte)) continue;
      this.at = closes(byte) ? at + 1 : at;
      return !closes(byte);
    }
    return false;
  }

  /** As `value`, where the same few strings come again and again. */
  word(vocabulary: Vocabulary): unknown {
    const { bytes, at: start } = this;
    if (bytes[start] !== QUOTE) return this.value();
    const known = vocabulary.find(bytes, start);
    if (known) {
      this.at += known.bytes.length;
      return known.text;
    }
    const text = this.value() as string;
    vocabulary.learn(text, bytes, start, this.at);
    return text;
  }

  value(): unknown {
    return (this.bytes[this.at] === QUOTE ? this.plainString() : this.wholeNumber()) ?? this.anyValue();
  }

  /** The value that begins at `start`. The cursor stays where it is. */
  valueAt(start: number): unknown {
    return JSON.parse(this.bytes.toString('utf8', start, this.endOfValue(start)));
  }

  private plainString(): string | undefined {
    const { bytes } = this;
    const start = this.at + 1;
    let end = start;
    for (let byte = bytes[end]; byte !== QUOTE; byte = bytes[++end]) {
      if (byte === BACKSLASH || !(byte <= LAST_ASCII)) return undefined;
    }
    this.at = end + 1;
    return end - start <= LONGEST_COPIED ? this.text.slice(start, end) : bytes.toString('latin1', start, end);
  }

  private wholeNumber(): number | undefined {
    const { bytes, at: start } = this;
    let end = start;
    let number = 0;
    while (bytes[end] >= ZERO && bytes[end] <= NINE) number = number * 10 + (bytes[end++] - ZERO);
    if (end === start || end - start > MOST_DIGITS || !(separates(bytes[end]) || closes(bytes[end]))) return undefined;
    this.at = end;
    return number;
  }

  private anyValue(): unknown {
    const start = this.at;
    this.at = this.endOfValue(start);
    return JSON.parse(this.bytes.toString('utf8', start, this.at));
  }

  private endOfValue(start: number): number {
    const { bytes } = this;
    let at = start;
    for (let depth = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === QUOTE) {
        for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
      } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) depth++;
      else if (depth === 0 && (separates(byte) || closes(byte))) break;
      else if (closes(byte) && --depth === 0) return at + 1;
    }
    return at;
  }
}
