/**
 * JSON's grammar as a table, so that a gigabyte can be checked at one look-up a byte.
 *
 * A finite automaton cannot count brackets, so brackets lead to actions, and the scanner keeps the stack. All other
 * states come in two copies, for values in an array and in an object, so commas need no action.
 */
export const Action = { OpenObject: 250, OpenArray: 251, CloseObject: 252, CloseArray: 253, Reject: 254 } as const;

const DIGITS = '0123456789';
const table = new Uint8Array(128 * 256).fill(Action.Reject);
/** What each state is waiting for, to complete "expected ...". */
export const EXPECTED: string[] = [];

const state = (expected: string): number => EXPECTED.push(expected) - 1;
const row = (from: number): Uint8Array => table.subarray(from << 8, (from + 1) << 8);

function on(from: number, characters: string, to: number): void {
  for (let at = 0; at < characters.length; at++) table[(from << 8) | characters.charCodeAt(at)] = to;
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

function array(): { opened: number; after: number } {
  const after = skippingSpace('"," or "]"');
  const element = skippingSpace('a value');
  on(after, ',', element);
  on(after, ']', Action.CloseArray);
  value(element, after);
  const opened = like(element);
  on(opened, ' \t\r\n', opened);
  on(opened, ']', Action.CloseArray);
  return { opened, after };
}

function object(): { opened: number; after: number } {
  const after = skippingSpace('"," or "}"');
  const [key, colon, member] = [skippingSpace('a quoted key'), skippingSpace('":"'), skippingSpace('a value')];
  on(after, ',', key);
  on(after, '}', Action.CloseObject);
  on(key, '"', string(colon));
  on(colon, ':', member);
  value(member, after);
  const opened = like(key);
  on(opened, ' \t\r\n', opened);
  on(opened, '}', Action.CloseObject);
  return { opened, after };
}

/** At the top, any number of objects and arrays may follow each other, as in JSON Lines. */
export const TOP = skippingSpace('"{" or "["');
on(TOP, '{', Action.OpenObject);
on(TOP, '[', Action.OpenArray);

export const ARRAY = array();
export const OBJECT = object();
export const TRANSITIONS: Uint8Array = table;
