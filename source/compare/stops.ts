import type { Pass } from '../ir/pass.js';
import { digestOf } from '../match/states.js';
import { hasChangingStep } from '../queries/passes.js';
import type { Timeline } from '../replay/timeline.js';
import { withoutTypeNames } from './declared.js';

/** A function before its first pass, or after one. */
export interface Stop {
  readonly pass: Pass | undefined;
  readonly step: number;
  /** Whether the log shows what the pass changed, and that is something. */
  readonly changes: boolean;
  /** The step of the last stop that changed the function. */
  readonly version: number;
  readonly digest: number;
  readonly language: string;
  readonly isOrdered: boolean;
  /** Whether the state is what the compiler had then, and not an earlier or later dump standing in for it. */
  readonly isKnown: boolean;
}

function outlineAt(timeline: Timeline, step: number): Pick<Stop, 'version' | 'digest' | 'language' | 'isOrdered'> {
  const state = timeline.stateAt(step);
  const digest = digestOf(withoutTypeNames(state, timeline.source.declarations));
  return { version: step, digest, language: state.traits.language, isOrdered: state.traits.ordered };
}

/** The stops of one side: the start, and one for each pass. */
export function stopsOf(timeline: Timeline): Stop[] {
  const { passes, opening } = timeline;
  let awaitsFirstDump = passes.some(({ first }) => first);
  let last: Stop = {
    pass: undefined,
    step: opening,
    changes: false,
    ...outlineAt(timeline, opening),
    isKnown: !awaitsFirstDump,
  };
  const stops = [last];
  for (const pass of passes) {
    const changes = hasChangingStep(timeline, pass);
    awaitsFirstDump &&= !pass.first;
    last = {
      ...(changes ? outlineAt(timeline, pass.to) : last),
      pass,
      step: pass.to,
      changes,
      isKnown: !awaitsFirstDump && (pass.dumped === true || (last.isKnown && !pass.partial)),
    };
    stops.push(last);
  }
  return stops;
}
