import { createContext, Script } from 'node:vm';
import type { Body } from '../ir/body.js';
import { type Edit, editsOf } from '../ir/events.js';
import type { Id } from '../ir/ids.js';
import { namingAt, printBody } from '../ir/print.js';
import { excerpt, InputError } from '../ir/problems.js';
import type { Timeline } from '../replay/timeline.js';
import type { Hit, HitRole } from './hit.js';
import type { Work } from './work.js';

const LINES_AT_A_TIME = 2000;
const MILLISECONDS_ALLOWED = 1000;

/** A regular expression; or, where the text is none (such as `memcpy(`), the text itself. */
function compile(pattern: string): RegExp {
  try {
    return new RegExp(pattern);
  } catch {
    return new RegExp(pattern.replace(/[^\w\s]/g, '\\$&'));
  }
}

/** Tests lines under a time limit: a pattern can backtrack for years, and only the VM can interrupt it. */
function tester(pattern: string): (lines: string[]) => boolean[] {
  const expression = compile(pattern);
  const context = createContext({ test: (line: string) => line.includes(pattern) || expression.test(line), lines: [] });
  const script = new Script('lines.map((line) => test(line))');
  return (lines) => {
    context.lines = lines;
    try {
      return script.runInContext(context, { timeout: MILLISECONDS_ALLOWED });
    } catch {
      throw new InputError(
        `the pattern "${excerpt(pattern)}" takes too long to match; avoid nested repeats such as (a+)+`,
      );
    }
  };
}

interface Candidate {
  readonly step: number;
  readonly id: Id;
  readonly role: HitRole;
  readonly text: string;
}

function linesOf(edit: Edit): readonly { id: Id; body: Body }[] {
  if (edit.type === 'remove-block') return edit.instructions;
  return edit.type === 'add' || edit.type === 'remove' || (edit.type === 'update' && !edit.quiet)
    ? [edit.instruction]
    : [];
}

/** The steps at which an instruction in the function comes to match a pattern, or stops matching it or is removed. */
export function* findText(timeline: Timeline, pattern: string, limit: number = Infinity): Work<Hit[]> {
  const test = tester(pattern);
  const matching = new Set<Id>();
  const hits: Hit[] = [];
  const settle = (candidates: Candidate[]): void => {
    const results = test(candidates.map(({ role, text }) => (role === 'removed' ? '' : text)));
    candidates.forEach(({ step, id, role, text }, at) => {
      const matches = role !== 'removed' && results[at];
      if (matches === matching.has(id)) return;
      if (matches) matching.add(id);
      else matching.delete(id);
      hits.push({ step, pass: timeline.passAt(step), role, text, line: id, note: matches ? 'appears' : 'disappears' });
    });
  };
  const batch: Candidate[] = [];
  for (let step = 1; step <= timeline.length && hits.length < limit; step++) {
    for (const edit of editsOf(timeline.events[step - 1])) {
      const role = edit.type === 'add' ? 'added' : edit.type === 'update' ? 'updated' : 'removed';
      for (const { id, body } of linesOf(edit))
        batch.push({ step, id, role, text: printBody(body, namingAt(timeline.names, step)) });
      if (batch.length < LINES_AT_A_TIME) continue;
      settle(batch.splice(0));
      yield;
    }
  }
  settle(batch);
  return hits.slice(0, limit);
}
