import type { Catalog } from './format.js';
import { decode } from './line-scanner.js';

/** Lines kept: a few screens, with room for a stack dump at the end. */
const KEPT = 200;
/** Characters kept of each. A command line in a crash report may be far longer. */
const LONGEST = 1000;

/** Keeps a line of the compiler's own. Of very many, the first and the last are kept: a crash report comes last. */
export function keepMessage({ messages }: Catalog, line: string): void {
  if (messages.length === KEPT) messages.splice(KEPT / 2, 2, '...');
  messages.push(decode(line.slice(0, LONGEST)));
}
