import type { Pty } from './pty.js';

/** Waits for the stepper, sends keys, and returns what reaches the clipboard of the outermost terminal. */
export async function clipboardAfter(pty: Pty, keys: string) {
  const { terminal, child } = pty;
  const data = new Promise<string>((done) =>
    terminal.parser.registerOscHandler(52, (text) => {
      done(text);
      return true;
    }),
  );
  await pty.opened();
  child.write(keys);
  const text = Buffer.from((await data).split(';')[1], 'base64').toString();
  child.write('q');
  await pty.exited;
  return text;
}
