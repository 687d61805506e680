import type { Extraction, Moment } from '../ir/extract.js';
import type { Pass } from '../ir/pass.js';
import { excerpt, InputError } from '../ir/problems.js';
import type { Position } from '../replay/position.js';
import type { Timeline } from '../replay/timeline.js';

const positionOf = (pass: Pass | undefined): string =>
  pass === undefined ? 'start' : pass.index === null ? `step ${pass.to}` : `pass:${pass.index}`;

/** The pass that ends at a position; undefined before the first. It throws for a step inside a pass. */
export function passEndingAt(timeline: Timeline, { step, pass }: Position): Pass | undefined {
  if (pass) return pass;
  const at = timeline.passPositionAt(step);
  const inside: Pass | undefined = timeline.passes[at];
  if (!inside || inside.to === step) return inside;
  const [before, after] = [timeline.passes[at - 1], inside].map(positionOf);
  throw new InputError(
    `step ${step} is inside ${excerpt(inside.name, 200)}, where there is no module; use ${before} for before it, or ${after} for after`,
  );
}

/** A pass that crashed left nothing, so it stands for the module that it was given. */
export const momentOf = (pass: Pass | undefined): Moment =>
  pass ? { side: pass.crashed ? 'before' : 'after', pass } : 'start';

/** The module around a function, as the input has it at that moment. */
export function extractModule({ source }: Timeline, moment: Moment): Extraction {
  return (
    source.moduleAt?.(moment) ?? {
      reason:
        'no tool of this compiler reads back what it prints, so there is no module; "irstep show" has the function',
    }
  );
}
