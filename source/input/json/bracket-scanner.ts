/**
 * Checks JSON against its grammar with a transition table, so that a gigabyte costs one look-up a byte.
 *
 * A finite automaton cannot count brackets, so brackets lead to actions, and the scanner keeps the stack. All other
 * states come in two copies, for values in an array and in an object, so commas need no action.
 */
import { LIMITS, StopReading } from '../limits.js';
import type { Store } from '../store.js';

const Action = { OpenObject: 250, OpenArray: 251, CloseObject: 252, CloseArray: 253, Reject: 254 } as const;

const DIGITS = '0123456789';
const TRANSITIONS = new Uint8Array(128 * 256).fill(Action.Reject);
/** What each state is waiting for, to complete "expected ...". */
const EXPECTED: string[] = [];

const state = (expected: string): number => EXPECTED.push(expected) - 1;
const row = (from: number): Uint8Array => TRANSITIONS.subarray(from << 8, (from + 1) << 8);

function on(from: number, characters: string, to: number): void {
  for (let at = 0; at < characters.length; at++) TRANSITIONS[(from << 8) | characters.charCodeAt(at)] = to;
}

function skippingSpace(expected: string): number {
  const self = state(expected);
  on(self, ' \t\r\n', self);
  return self;
}

/** A state that by default does as `model` does. */
function like(model: number): number {
  const self = state(EXPECTED[model]);
  row(self).set(row(model));
  return self;
}

function string(next: number): number {
  const inside = state('the rest of a string');
  const escaped = state('an escape such as \\n');
  row(inside).fill(inside, 0x20);
  on(inside, '"', next);
  on(inside, '\\', escaped);
  on(escaped, '"\\/bfnrt', inside);
  let remaining = inside;
  for (let count = 0; count < 4; count++) {
    const digit = state('a hexadecimal digit');
    on(digit, `${DIGITS}abcdefABCDEF`, remaining);
    remaining = digit;
  }
  on(escaped, 'u', remaining);
  return inside;
}

function number(start: number, after: number): void {
  const [zero, whole, fraction, exponent] = [like(after), like(after), like(after), like(after)];
  const [minus, point, letter, sign] = [state('a digit'), state('a digit'), state('a digit'), state('a digit')];
  on(start, '-', minus);
  for (const from of [start, minus]) {
    on(from, DIGITS, whole);
    on(from, '0', zero);
  }
  on(whole, DIGITS, whole);
  for (const from of [zero, whole]) on(from, '.', point);
  for (const from of [point, fraction]) on(from, DIGITS, fraction);
  for (const from of [zero, whole, fraction]) on(from, 'eE', letter);
  on(letter, '+-', sign);
  for (const from of [letter, sign, exponent]) on(from, DIGITS, exponent);
}

function value(start: number, after: number): void {
  on(start, '{', Action.OpenObject);
  on(start, '[', Action.OpenArray);
  on(start, '"', string(after));
  number(start, after);
  for (const word of ['true', 'false', 'null']) {
    let from = start;
    for (const letter of word.slice(0, -1)) {
      const to = state(`the rest of "${word}"`);
      on(from, letter, to);
      from = to;
    }
    on(from, word.slice(-1), after);
  }
}

/** The states of an array or an object. `first` is the state at the start of each element or key. */
function container(first: number, member: number, bracket: string, close: number): { opened: number; after: number } {
  const after = skippingSpace(`"," or "${bracket}"`);
  on(after, ',', first);
  on(after, bracket, close);
  value(member, after);
  const opened = like(first);
  on(opened, ' \t\r\n', opened);
  on(opened, bracket, close);
  return { opened, after };
}

/** At the top, any number of objects and arrays may follow each other, as in JSON Lines. */
const TOP = skippingSpace('"{" or "["');
on(TOP, '{', Action.OpenObject);
on(TOP, '[', Action.OpenArray);

const [ELEMENT, KEY, COLON, MEMBER] = ['a value', 'a quoted key', '":"', 'a value'].map(skippingSpace);
on(KEY, '"', string(COLON));
on(COLON, ':', MEMBER);
const ARRAY = container(ELEMENT, ELEMENT, ']', Action.CloseArray);
const OBJECT = container(KEY, MEMBER, '}', Action.CloseObject);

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
        const states = next === Action.OpenObject ? OBJECT : ARRAY;
        if (depth === LIMITS.nesting) {
          const message = `JSON is nested past the limit of ${LIMITS.nesting} levels`;
          throw new StopReading('too-deep', message, this.store.locate(offset + at));
        }
        if (depth <= listener.depthOfInterest) listener.open(states === OBJECT, depth, offset + at);
        resume[++depth] = states.after;
        state = states.opened;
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
