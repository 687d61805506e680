import { editsOf } from '../ir/events.js';
import type { Traits } from '../ir/state.js';
import type { Timeline } from '../replay/timeline.js';

/** The traits of each language that a function is in, in order. */
const languagesOf = ({ events }: Timeline): Traits[] =>
  events.flatMap((event) => editsOf(event).flatMap((edit) => (edit.type === 'traits' ? edit.traits : [])));

/** Whether any dump of a function is known only as lines. */
export const hasPlainLines = (timeline: Timeline): boolean => languagesOf(timeline).some(({ linesOnly }) => linesOnly);

const PLAIN_LINES = 'text that is read as plain lines, whose values and edges are not known';

/** What the verifier cannot test in a function, and whether that is all of it. */
export function uncheckedParts(timeline: Timeline): { parts: string[]; isWhole: boolean } {
  const languages = languagesOf(timeline);
  const parts = languages.flatMap(({ linesOnly, whyUnchecked }) => (linesOnly ? PLAIN_LINES : (whyUnchecked ?? [])));
  const isWhole = parts.length > 0 && parts.length === languages.length;
  // A language that is in SSA form only for some passes needs no mention.
  return { parts: [...new Set(isWhole ? parts : parts.filter((part) => part === PLAIN_LINES))], isWhole };
}
