import type { Pass } from '../ir/pass.js';
import { ASSUMPTION } from '../text/describe.js';
import type { Output } from './output.js';

/** The JSON fields that say who else may have done what is attributed to a pass. Those that do not apply are left out. */
export const doubtsOf = (pass: Pass | undefined): Pick<Pass, 'covers' | 'unprinted' | 'assumed'> => ({
  covers: pass?.covers,
  unprinted: pass?.unprinted,
  assumed: pass?.assumed,
});

/** Says so, once, if any of the passes that a command has named rests on the log being complete. */
export function noteAssumption(output: Output, named: readonly (Pass | undefined)[]): void {
  if (named.some((pass) => pass?.assumed)) output.remark(ASSUMPTION);
}
