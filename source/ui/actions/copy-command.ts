import type { Pass } from '../../ir/pass.js';
import type { Timeline } from '../../replay/timeline.js';
import { shellQuote } from '../../text/shell-quote.js';
import { dim, span } from '../../text/span.js';
import type { Action, UiState } from '../state/ui-state.js';
import { MAX_COPIED_BYTES } from '../terminal/clipboard.js';
import { showMessage } from './message.js';

/** By name where that is unambiguous: it says more than a number, and holds in a log that prints other passes too. */
function passPosition({ passes }: Timeline, pass: Pass): string {
  if (/^\d+$|#\d+$|^$/.test(pass.name)) return `pass:${pass.index}`;
  const run = passes.filter(({ name, index }) => name === pass.name && index !== null).indexOf(pass) + 1;
  return `pass:${pass.name}${run > 1 ? `#${run}` : ''}`;
}

function positionWords({ timeline, step, pass, justOpened }: UiState): string[] {
  if (justOpened && step === timeline.opening) return [];
  return ['--at', pass && pass.index !== null ? passPosition(timeline, pass) : String(step)];
}

/** Copies the command that opens this function at this step. */
export const copyCommand: Action = (state, { origin }) => {
  if (!origin) return showMessage(state, 'no command opens this input');
  const { words, operands, caveat } = origin;
  const { name } = state.timeline.source;
  const place = [...(name.startsWith('-') ? [`--function=${name}`] : ['-f', name]), ...positionWords(state)];
  // After `--`, a compiler's options are not taken for irstep's.
  const all =
    operands.length > 1 || operands[0]?.startsWith('-')
      ? [...words, ...place, '--', ...operands]
      : [...words, ...place, ...operands];
  const text = ['irstep', ...all].map(shellQuote).join(' ');
  if (Buffer.byteLength(text) > MAX_COPIED_BYTES) return showMessage(state, 'the command is too long to copy');
  const note = caveat ? [dim(` (${caveat})`)] : [];
  return showMessage({ ...state, copied: { what: 'command', text } }, [span('copied'), ...note, span(`: ${text}`)]);
};
