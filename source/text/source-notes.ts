import { chainOf, describeLocation, type Location } from '../ir/location.js';
import { pathOf } from '../queries/source-line.js';
import { dim, type Line } from './span.js';

/** The calls that a location was inlined through, in words; empty if there are none. */
export function describeInlining({ inlinedAt }: Location): string {
  const calls = chainOf(inlinedAt).map((call) => describeLocation({ ...call, column: 0 }));
  return calls.length > 0 ? `inlined at ${calls.join(', ')}` : '';
}

/** Puts a source line above each run of instructions that are from it. */
export class SourceNotes {
  private last = '';

  /** `textOf` gives a location's line of source, if it can be had. */
  constructor(private readonly textOf: (location: Location) => string | undefined) {}

  /** The note above an instruction, unless the one before has said the same. */
  before(location: Location | undefined): Line | undefined {
    if (!location || location.line === 0) {
      // Without this, the instruction would seem to be from the line above.
      const follows = this.last !== '';
      this.last = '';
      return follows ? [dim('; no line')] : undefined;
    }
    const inlining = describeInlining(location);
    const key = `${pathOf(location)}:${location.line} ${inlining}`;
    if (key === this.last) return undefined;
    this.last = key;
    const place = describeLocation({ ...location, column: 0 }) + (inlining && ` (${inlining})`);
    return [dim(`; ${place}  ${this.textOf(location)?.trim() ?? ''}`)];
  }

  /** Control may come to a block from anywhere, so its first line is always said. */
  beginBlock(): void {
    this.last = '';
  }
}
