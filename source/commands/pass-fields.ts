/** The JSON fields that describe a pass in several commands: how certain its attribution is, and its remarks. */

import { type LocationFields, locationFields } from '../ir/location.js';
import type { Pass, Remark, RemarkKind } from '../ir/pass.js';
import { ASSUMPTION } from '../text/describe.js';
import type { Output } from './output.js';

/** The JSON fields that say how certain it is that a change was made by this pass. JSON omits the undefined ones. */
export const attributionFields = (
  pass: Pass | undefined,
): Pick<Pass, 'covers' | 'unprinted' | 'assumed' | 'alternative'> => ({
  covers: pass?.covers,
  unprinted: pass?.unprinted,
  assumed: pass?.assumed,
  alternative: pass?.alternative,
});

/** Prints one note if the attribution to any of these passes assumes that the log is complete. */
export function noteAssumption(output: Output, named: readonly (Pass | undefined)[]): void {
  if (named.some((pass) => pass?.assumed)) output.note(ASSUMPTION);
}

export interface RemarkFields {
  readonly kind: RemarkKind | null;
  readonly message: string;
  readonly location: LocationFields | null;
  readonly name: string | null;
  readonly hotness?: number;
}

export const remarkFields = ({ kind, message, location, name, hotness }: Remark): RemarkFields => ({
  kind: kind ?? null,
  message,
  location: location ? locationFields(location) : null,
  name: name ?? null,
  hotness,
});

/** The `remarks` of a pass in JSON, which omits them if there are none. */
export const remarksField = (pass: Pass | undefined): RemarkFields[] | undefined => pass?.remarks?.().map(remarkFields);
