/** The reader of last resort, for text that no compiler's reader and no profile knows. */
export { looksLikeCode, looksLikeIr } from './code-like.js';
export { type Guess, guessBanner } from './guess.js';
export { describeUnknownBanner } from './notes.js';
export { OneDumpScanner } from './one-dump.js';
export { PLAIN_LINES } from './parser.js';
export { GuessedScanner } from './scanner.js';
