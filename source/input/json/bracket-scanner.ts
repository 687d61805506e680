import { LIMITS, StopReading } from '../limits.js';
import type { Store } from '../store.js';
import { Action, ARRAY, EXPECTED, OBJECT, TOP, TRANSITIONS } from './automaton.js';

export interface BracketListener {
  /** Brackets with more than this many around them are not reported. The listener may change it at any time. */
  readonly depthOfInterest: number;
  /** `depth` counts the brackets around this one; `offset` is where it stands. */
  open(isObject: boolean, depth: number, offset: number): void;
  close(depth: number, offset: number): void;
}

/** Checks streaming JSON against the grammar and reports its outer brackets. It builds no values. */
export class BracketScanner {
  /** The offset of the next byte. */
  offset: number;
  depth = 0;
  private state = TOP;
  /** For each depth, the state that follows a value there. */
  private readonly resume = new Uint8Array(LIMITS.nesting + 1).fill(TOP);

  constructor(
    private readonly store: Store,
    start: number,
    private readonly listener: BracketListener,
  ) {
    this.offset = start;
  }

  push(chunk: Buffer): void {
    const { resume, listener, offset } = this;
    const transitions = TRANSITIONS;
    let { state, depth } = this;
    const { length } = chunk;
    for (let at = 0; at < length; at++) {
      let next = 0;
      // The bytes between brackets have a loop of their own: with no call in it, V8 keeps all it needs in registers.
      for (; at < length; at++) {
        next = transitions[(state << 8) | chunk[at]];
        if (next >= 250) break;
        state = next;
      }
      if (at === length) break;
      if (next <= Action.OpenArray) {
        const container = next === Action.OpenObject ? OBJECT : ARRAY;
        if (depth === LIMITS.nesting) {
          const message = `JSON is nested past the limit of ${LIMITS.nesting} levels`;
          throw new StopReading('too-deep', message, this.store.locate(offset + at));
        }
        if (depth <= listener.depthOfInterest) listener.open(container === OBJECT, depth, offset + at);
        resume[++depth] = container.after;
        state = container.opened;
      } else if (next === Action.Reject) {
        this.reject(state, chunk, at);
      } else {
        state = resume[--depth];
        if (depth <= listener.depthOfInterest) listener.close(depth, offset + at);
      }
    }
    this.state = state;
    this.depth = depth;
    this.offset += chunk.length;
  }

  private reject(state: number, chunk: Buffer, at: number): never {
    const place = this.store.locate(this.offset + at);
    if (state === TOP) throw new StopReading('trailing-text', 'text after the end of the JSON was not read', place);
    const [character] = chunk.toString('utf8', at, at + 4);
    const found = character === '\n' ? 'the end of the line' : `"${character}"`;
    throw new StopReading('bad-json', `bad JSON: expected ${EXPECTED[state]}, found ${found}`, place);
  }
}
