import { emitKeypressEvents, type Interface, type Key } from 'node:readline';
import { MouseDecoder } from './mouse.js';

/** How long a lone Escape waits to become a sequence: over a slow link, the rest may come in a later packet. */
const ESCAPE_MILLISECONDS = 150;

const NAMED: Readonly<Record<string, string>> = {
  up: 'Up',
  down: 'Down',
  left: 'Left',
  right: 'Right',
  home: 'Home',
  end: 'End',
  pageup: 'PgUp',
  pagedown: 'PgDn',
  return: 'Enter',
  enter: 'Enter',
  backspace: 'Backspace',
  escape: 'Esc',
  tab: 'Tab',
};

/** The keys of one keypress: a character stands for itself, any other key has a name of several letters. */
function decode({ name, sequence = '', ctrl, shift }: Key): string[] {
  const escapes = sequence.length - sequence.replace(/^\p{Cc}+/u, (controls) => controls.replaceAll('\x1b', '')).length;
  const rest = sequence.slice(escapes);
  const isSequence = escapes > 0 && /^[[O]./.test(rest);
  // Escape with a key right behind it is reported as Alt and that key. No key here uses Alt, so it is two keys.
  const before = Array<string>(isSequence ? escapes - 1 : escapes).fill('Esc');
  if (rest === '') return before;
  if (shift && (name === 'tab' || name === 'left' || name === 'right')) return [...before, `Shift+${NAMED[name]}`];
  if (!isSequence && /^\P{Cc}$/u.test(rest)) return [...before, rest];
  if (name !== undefined && Object.hasOwn(NAMED, name)) return [...before, NAMED[name]];
  return ctrl && !isSequence && name ? [...before, `Ctrl+${name.toUpperCase()}`] : before;
}

/** Decodes a stream into keys, however its bytes are split or joined on their way. */
export function readKeys(input: NodeJS.ReadableStream, onKey: (key: string) => void): void {
  emitKeypressEvents(input, { escapeCodeTimeout: ESCAPE_MILLISECONDS } as unknown as Interface);
  const mouse = new MouseDecoder();
  input.on('keypress', (_: unknown, key: Key) => {
    for (const each of mouse.take(key.sequence ?? '') ?? decode(key)) onKey(each);
  });
}

export const isCharacter = (key: string): boolean => [...key].length === 1;
