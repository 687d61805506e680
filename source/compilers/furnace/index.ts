import type { Compiler } from '../../drive/driver.js';
import type { Format } from '../../dumps/format.js';
import { BracketScanner } from '../../input/json/bracket-scanner.js';
import { StopReading } from '../../input/limits.js';
import type { Store } from '../../input/store.js';
import { OBJECT_KINDS } from './object-reader.js';
import { FurnaceScanner } from './scanner.js';

const MARKER = new RegExp(
  `"(?:events"\\s*:\\s*\\[|event"\\s*:\\s*"|kind"\\s*:\\s*"(?:${OBJECT_KINDS}|module|transform)")`,
);
/** A line that opens an object or a list of them, and so is not build output such as `[1/20] cc x.c`. */
const OPENING = /^[ \t]*(?:\[\s{0,200})?\{\s{0,200}"/gm;
/** A build tool's JSON lines may come before the trace. The limit keeps detection linear. */
const MOST_OPENINGS_TRIED = 200;

/** Where the value that opens at `start` closes, or `limit` if it is still open there. */
function endOfValue(text: string, start: number, limit: number): number {
  let depth = 0;
  let inString = false;
  for (let at = start; at < limit; at++) {
    const character = text[at];
    if (inString) {
      if (character === '\n') return at;
      if (character === '\\') at++;
      else if (character === '"') inString = false;
    } else if (character === '"') inString = true;
    else if (character === '[' || character === '{') depth++;
    else if ((character === ']' || character === '}') && --depth === 0) return at;
  }
  return limit;
}

/** Bad JSON is reported by where it goes wrong, which helps more than saying that it has no events. */
function describeJson(firstLine: string, chunks: readonly Buffer[], store: Store): string | undefined {
  if (!/^(?:\{|\[\s*(?:$|["[\]{]))/.test(firstLine)) return undefined;
  const brackets = new BracketScanner(store, 0, { depthOfInterest: -1, open() {}, close() {} });
  for (const chunk of chunks) brackets.push(chunk);
  if (brackets.depth > 0)
    throw new StopReading('cut-off', 'bad JSON: it is cut off here, before any event', store.locate(brackets.offset));
  return 'JSON with no events in it';
}

const format: Format = {
  description: 'Furnace traces (JSON)',
  skipsPreamble: true,
  detect(text) {
    const marker = text.search(MARKER);
    if (marker < 0) return undefined;
    let skipUntil = 0;
    let tried = 0;
    let named: number | undefined;
    for (const { index } of text.matchAll(OPENING)) {
      if (index > marker || tried++ > MOST_OPENINGS_TRIED) break;
      if (index < skipUntil) continue;
      skipUntil = endOfValue(text, index, marker);
      if (skipUntil === marker) return named ?? index;
      // In JSON Lines of events, a line that only names the function may come first.
      named = /^\s*\{\s*"(name|present)"/.test(text.slice(index, index + 40)) ? (named ?? index) : undefined;
    }
    // The JSON is damaged from its first bytes on. The scanner will report where.
    return /^\s*[[{]/.test(text) ? 0 : undefined;
  },
  anchors: { freeForm: /(?:\[ *)?\{ *"|(?:\[|\{|\[ *\{) *$/ },
  describeUndetected: describeJson,
  scanner: (context) => new FurnaceScanner(context),
};

export const furnace: Compiler = { format };
