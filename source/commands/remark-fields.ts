import { type LocationFields, locationFields } from '../ir/location.js';
import type { Pass } from '../ir/pass.js';
import type { Remark, RemarkKind } from '../ir/remark.js';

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
