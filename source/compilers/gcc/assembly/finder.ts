/** Finds where each function lies in a file of assembly, as the scan passes over it. */

import type { Range } from '../../../dumps/dump-list.js';
import { decode } from '../../../dumps/text.js';
import type { Store } from '../../../input/store.js';
import { digestIn, digestOf } from './file.js';

const SYMBOL_LABEL = /^(?![.$]L)([^\s:]+):(?:\s|$)/;
const SIZE = /^\t\.size\s+([^\s,]+),/;
/** Large enough that the system calls cost nothing beside the hashing. */
const CHUNK = 1 << 20;

function* chunksOf(store: Store, { start, end }: Range): Generator<Buffer> {
  for (let at = start; at < end; at += CHUNK) yield store.read(at, Math.min(end, at + CHUNK));
}

export class AssemblyFinder {
  private readonly starts = new Map<string, number>();
  private readonly ends = new Map<string, number>();
  /** The digest in the latest line, and that line's offset. */
  private seal: { digest: string; start: number } | undefined;

  constructor(
    readonly stem: string,
    /** The number of the file's first line. */
    readonly line: number,
  ) {}

  /** False for a file that is cut off, as when its compile was stopped. */
  get isWhole(): boolean {
    return this.seal !== undefined;
  }

  take(line: string, start: number): void {
    const [label, sized, digest] = [SYMBOL_LABEL.exec(line)?.[1], SIZE.exec(line)?.[1], digestIn(line)];
    if (label !== undefined) this.starts.set(decode(label), start);
    if (sized !== undefined) this.ends.set(decode(sized), start);
    this.seal = digest === undefined ? undefined : { digest, start };
  }

  /** Whether the assembly is of the compile that wrote this file of RTL. */
  belongsTo(dump: Range, store: Store): boolean {
    return this.seal?.digest === digestOf(chunksOf(store, dump));
  }

  /** The text of each function. Only ELF has `.size`. Elsewhere a function ends at the next, and a symbol may gain a `_`. */
  rangesOf(symbols: readonly string[]): Map<string, Range> {
    const prefixes = this.ends.size === 0 ? ['_', ''] : [''];
    const found = symbols
      .flatMap((symbol) => {
        const start = prefixes.map((prefix) => this.starts.get(prefix + symbol)).find((each) => each !== undefined);
        return start === undefined ? [] : { symbol, start };
      })
      .sort((a, b) => a.start - b.start);
    return new Map(
      found.map(({ symbol, start }, at) => {
        const end = this.ends.get(symbol) ?? found[at + 1]?.start ?? this.seal?.start ?? start;
        return [symbol, { start, end: Math.max(start, end) }];
      }),
    );
  }
}
