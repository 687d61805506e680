import type { Place, Problems } from '../ir/problems.js';

const MB = 1024 * 1024;

/** Bytes read at a time: enough to make a read cheap, and few enough to scan between two key presses. */
export const CHUNK = 256 * 1024;
/** How many of a file's last bytes are compared to tell that it was rewritten: a few lines of a dump. */
export const TAIL_BYTES = 1024;

/** Far above real use. Past one, reading stops with a message, and what was read stays usable. */
export const LIMITS = {
  /** Levels of JSON brackets, and of types inside types. */
  nesting: 200,
  /** Bytes in one line of a log, or in one JSON event. */
  line: 16 * MB,
  /** Bytes in one dump of one function. */
  dump: 128 * MB,
  /** Bytes of other output before a trace begins. */
  preamble: 64 * MB,
  /** Bytes that a gzip file may expand to. */
  decompressed: 32 * 1024 * MB,
  /** How many times its own size a gzip file may expand to, once it has given `ratioFrom` bytes. */
  ratio: 400,
  ratioFrom: 256 * MB,
} as const;

export const megabytes = (bytes: number): string =>
  bytes >= 1024 * MB ? `${bytes / 1024 / MB} GB` : `${Math.round(bytes / MB)} MB`;

/** Ends the reading of an input at an error that it cannot recover from. */
export class StopReading extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly place: Place = {},
  ) {
    super(message);
  }
}

/** Records a `StopReading` as a problem, and rethrows any other error. */
export function reportStop(error: unknown, problems: Problems): void {
  if (!(error instanceof StopReading)) throw error;
  problems.add(error.code, error.message, error.place);
}
