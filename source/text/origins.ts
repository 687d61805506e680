import type { Origin, OriginKind } from '../queries/origins/origin.js';
import { dim, type Line, span, strong } from './span.js';

const VERBS: Readonly<Record<OriginKind, string>> = {
  replaces: 'replaces',
  inlined: 'inlined from',
  cloned: 'cloned from',
  made: 'made from',
  selected: 'selected from',
};

/** What an origin is to an instruction of the function `from`, in the words that go before its text. */
export function describeOrigin({ kind, function: name, inferred, among }: Origin, from: string): Line {
  const doubts = [inferred && 'inferred', among && `one of ${among} at its location`].filter(Boolean);
  return [
    span(VERBS[kind], 'changed'),
    ...(kind === 'inlined' || name !== from ? [strong(` ${name}`)] : []),
    ...(doubts.length > 0 ? [dim(` (${doubts.join('; ')})`)] : []),
  ];
}
