import { spawn } from 'node:child_process';

type Environment = Readonly<Record<string, string | undefined>>;

/** In base64 this stays under 100,000 bytes, the longest OSC 52 sequence that hterm and others take. */
export const MAX_COPIED_BYTES = 74_000;
/** GNU screen drops a control string of more than a few hundred bytes, so a long one is passed on in pieces. */
const SCREEN_PIECES = /.{1,200}/gs;

/** The OSC 52 sequence that sets the clipboard, wrapped so that a multiplexer passes it on to the terminal. */
function sequenceFor(text: string, { STY, TERM = '', TMUX }: Environment): string {
  const sequence = `\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`;
  // tmux takes the first with `set-clipboard on`, and passes on the second with `allow-passthrough on`.
  if (TMUX || (!STY && TERM.startsWith('tmux'))) return `${sequence}\x1bPtmux;\x1b${sequence}\x1b\\`;
  return STY || TERM.startsWith('screen') ? sequence.replace(SCREEN_PIECES, '\x1bP$&\x1b\\') : sequence;
}

/** Asks the terminal to put text on its clipboard. No terminal says whether it did. */
export function copyToClipboard(text: string, env: Environment, write: (text: string) => void): void {
  write(sequenceFor(text, env));
  if (!env.TMUX) return;
  // By default tmux ignores both sequences, but `load-buffer -w` makes it send OSC 52 itself.
  const tmux = spawn('tmux', ['load-buffer', '-w', '-'], { stdio: ['pipe', 'ignore', 'ignore'], env });
  const leaveToSequences = (): void => {};
  tmux.on('error', leaveToSequences).stdin.on('error', leaveToSequences).end(text);
}
