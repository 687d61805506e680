/** More words with one initial would take longer to try than a new string takes to make. */
const MOST_PER_INITIAL = 12;
/** A longer string is hardly a word, and is not worth keeping. */
const LONGEST = 64;

interface Word {
  readonly text: string;
  /** As JSON writes it, quotes included. */
  readonly bytes: Uint8Array;
}

/** The strings that have been met in one role, such as keys. Each is known by its bytes, and is never made again. */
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
