import { describeLocation } from '../ir/location.js';
import type { Remark, RemarkKind } from '../ir/remark.js';
import type { PlacedRemark } from '../queries/remarks.js';
import { dim, type Line, type Span, span, strong, type Tone } from './span.js';

export const REMARKS_ADVICE =
  'LLVM prints them for clang -Rpass=. -Rpass-missed=. -Rpass-analysis=., for opt or llc -pass-remarks=. -pass-remarks-missed=. -pass-remarks-analysis=., and for rustc -C remark=all; irstep run asks for them';

const TONES: Readonly<Record<RemarkKind, Tone>> = { passed: 'added', missed: 'removed', analysis: 'changed' };

export const kindSpan = ({ kind }: Remark): Span => (kind ? span(kind, TONES[kind]) : dim('remark'));

export const placeSpan = ({ location }: Remark): Span => span(location ? describeLocation(location) : '', 'label');

export const messageSpans = ({ message, hotness }: Remark): Line => [
  span(message),
  ...(hotness === undefined ? [] : [dim(` (hotness ${hotness})`)]),
];

/** Its pass, or else the name that it gives itself. */
export const passSpan = ({ pass, name }: PlacedRemark): Span => (pass ? strong(pass.name) : dim(name ?? 'some pass'));

/** A remark under its pass: `missed x.c:3:5 loop not vectorized`. */
export const remarkLine = (remark: Remark): Line => [
  kindSpan(remark),
  span(' '),
  ...(remark.location ? [placeSpan(remark), span(' ')] : []),
  ...messageSpans(remark),
];
