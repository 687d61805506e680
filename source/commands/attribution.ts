import type { Pass } from '../ir/pass.js';
import { ASSUMPTION } from '../text/describe.js';
import type { Output } from './output.js';

/** The JSON fields that say how certain it is that a change was made by this pass. JSON omits the undefined ones. */
export const attributionFields = (pass: Pass | undefined): Pick<Pass, 'covers' | 'unprinted' | 'assumed'> => ({
  covers: pass?.covers,
  unprinted: pass?.unprinted,
  assumed: pass?.assumed,
});

/** Prints one note if the attribution to any of these passes assumes that the log is complete. */
export function noteAssumption(output: Output, named: readonly (Pass | undefined)[]): void {
  if (named.some((pass) => pass?.assumed)) output.note(ASSUMPTION);
}
