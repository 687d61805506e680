import type { Body } from '../../ir/body.js';
import { chainOf, type Location } from '../../ir/location.js';

/** A body's location with the calls that it was inlined through; empty where the compiler does not know its line. */
export const knownChain = ({ location }: Body): Location[] => (location && location.line > 0 ? chainOf(location) : []);

/** One dump may give a file with its directory, and the next without. */
const sameFile = (a: string, b: string): boolean => a === b || a.endsWith(`/${b}`) || b.endsWith(`/${a}`);

/** Whether `chain` begins with all of `start`. */
export const beginsWith = (chain: readonly Location[], start: readonly Location[]): boolean =>
  start.length <= chain.length &&
  start.every(
    ({ file, line, column }, at) =>
      line === chain[at].line && column === chain[at].column && sameFile(file, chain[at].file),
  );

export const sameChain = (a: readonly Location[], b: readonly Location[]): boolean =>
  a.length === b.length && beginsWith(a, b);
