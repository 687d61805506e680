import type { ChangeKind } from '../../queries/diff.js';
import { type Span, span } from '../../text/span.js';

/** The sign in the margin of a line that differs. */
export const MARKS: Readonly<Record<ChangeKind, Span>> = {
  added: span('+', 'added'),
  removed: span('-', 'removed'),
  updated: span('~', 'changed'),
  renamed: span('~', 'changed'),
  moved: span('>', 'changed'),
};
