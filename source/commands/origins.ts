import type { Hit } from '../queries/hit.js';
import { calleesIn } from '../queries/origins/inlined.js';
import { withOrigins } from '../queries/origins/origins.js';
import type { Timeline } from '../replay/timeline.js';
import type { Context } from './context.js';
import type { Found } from './hits.js';

/** Entries of a history as `writeHits` takes them, with the origins of what was added. */
export const foundWithOrigins = (context: Context, timeline: Timeline, hits: readonly Hit[]): Found[] =>
  context
    .finish(withOrigins(timeline, hits, calleesIn(context.trace)), 'looking for origins')
    .map((hit) => ({ ...hit, function: timeline.name }));
