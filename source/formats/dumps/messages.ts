import type { Catalog } from '../format.js';
import { decode } from './line-scanner.js';

const KEPT = 200;
const LONGEST = 1000;

/** Keeps a line of the compiler's own. Of very many, the first and the last are kept: a crash report comes last. */
export function keepMessage({ messages }: Catalog, line: string): void {
  if (messages.length === KEPT) messages.splice(KEPT / 2, 2, '...');
  messages.push(decode(line.slice(0, LONGEST)));
}
