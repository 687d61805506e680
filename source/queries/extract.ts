import { countWhile } from '../ir/collections.js';
import { type Extraction, isMissing, type Moment } from '../ir/module.js';
import type { Pass } from '../ir/pass.js';
import { excerpt, InputError } from '../ir/problems.js';
import type { Position } from '../replay/position.js';
import type { Timeline } from '../replay/timeline.js';

const positionOf = (pass: Pass | undefined): string =>
  pass === undefined ? 'start' : pass.index === null ? `step ${pass.to}` : `pass:${pass.index}`;

/** The pass that ends at a position; undefined before the first. It throws for a step inside a pass. */
export function passEndingAt(timeline: Timeline, { step, pass, isStart }: Position): Pass | undefined {
  if (pass || isStart) return pass;
  const at = timeline.passPositionAt(step);
  const inside: Pass | undefined = timeline.passes[at];
  // The rest of the pass may be only quiet steps, such as renumbering.
  if (!inside || (timeline.changingStep(step, 1) ?? Infinity) > inside.to) return inside;
  const [before, after] = [timeline.passes[at - 1], inside].map(positionOf);
  throw new InputError(
    `step ${step} is inside ${excerpt(inside.name, 200)}, where there is no module; use ${before} for before it, or ${after} for after`,
  );
}

/** A pass that crashed has no output, so its input is used. */
export const momentOf = (pass: Pass | undefined): Moment =>
  pass ? { side: pass.crashed ? 'before' : 'after', pass } : 'start';

/** The module around a function, as the input has it at that moment. */
export function extractModule(timeline: Timeline, moment: Moment): Extraction {
  const found = timeline.source.moduleAt?.(moment) ?? {
    reason:
      'irstep cannot make a module from this compiler\'s dumps, so there is no module to extract; "irstep show" has the function',
  };
  if (!isMissing(found) || !timeline.source.moduleAt || moment === 'start') return found;
  // A log often ends in machine code, which cannot be extracted. Say where the IR ends.
  const { passes, opening } = timeline;
  const languageAt = (step: number): string | undefined => timeline.stateAt(step).traits.language;
  const language = languageAt(opening);
  const count = countWhile(passes.length, (at) => languageAt(passes[at].to) === language);
  if (count === 0 || passes.indexOf(moment.pass as Pass) < count) return found;
  return { reason: `${found.reason}; ${language} ends at ${positionOf(passes[count - 1])}` };
}
