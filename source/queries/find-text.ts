import { createContext, Script } from 'node:vm';
import type { Body } from '../ir/body.js';
import { type Edit, editsOf } from '../ir/events.js';
import type { Id } from '../ir/ids.js';
import { DELETED_PREFIX, withoutDeletedPrefix } from '../ir/names.js';
import { type Naming, printBody } from '../ir/print.js';
import { excerpt, InputError } from '../ir/problems.js';
import type { Timeline } from '../replay/timeline.js';
import type { Hit, HitRole } from './hit.js';
import type { Work } from './work.js';

/** Entering the VM costs as much as testing hundreds of lines, and a batch is still done between two keys. */
const LINES_AT_A_TIME = 2000;
/** For one batch. A pattern that does not backtrack takes a hundredth of this. */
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
  readonly isRenumbered: boolean;
}

/** A value that gives up its name just before it is removed keeps it here, so that the removal is the hit. */
const namingAt =
  ({ names }: Timeline, step: number): Naming =>
  (id) => {
    const name = names.at(id, step) ?? '?';
    return name.startsWith(DELETED_PREFIX) ? withoutDeletedPrefix(names, id, step) : name;
  };

/** The instructions whose text an edit may alter, and how. It keeps `placed`, those in the function, up to date. */
function affectedBy(edit: Edit, placed: Map<Id, Body>, { touches }: Timeline): [HitRole, Iterable<[Id, Body]>] {
  switch (edit.type) {
    case 'add':
    case 'update': {
      const { id, body } = edit.instruction;
      placed.set(id, body);
      return [edit.type === 'add' ? 'added' : 'updated', [[id, body]]];
    }
    case 'remove':
    case 'remove-block': {
      const removed = edit.type === 'remove-block' ? edit.instructions : [edit.instruction];
      for (const { id } of removed) placed.delete(id);
      return ['removed', removed.map(({ id, body }) => [id, body])];
    }
    case 'rename': {
      const lines = new Map<Id, Body>();
      for (const { instruction } of [...touches.changesOf(edit.id), ...touches.usesOf(edit.id)]) {
        const body = instruction && placed.get(instruction.id);
        if (body) lines.set(instruction.id, body);
      }
      return ['renamed', lines];
    }
    default:
      return ['renamed', edit.type === 'renumber' ? placed : []];
  }
}

/**
 * The steps at which an instruction in the function comes to match a pattern, or stops matching it or is removed. The
 * text is what `show` prints, so a new name or number counts, be it the instruction's or an operand's.
 */
export function* findText(timeline: Timeline, pattern: string, limit: number = Infinity): Work<Hit[]> {
  const test = tester(pattern);
  const placed = new Map<Id, Body>();
  const matching = new Set<Id>();
  const hits: Hit[] = [];
  const settle = (candidates: Candidate[]): void => {
    const results = test(candidates.map(({ role, text }) => (role === 'removed' ? '' : text)));
    candidates.forEach(({ step, id, role, text, isRenumbered }, at) => {
      const matches = role !== 'removed' && results[at];
      if (matches === matching.has(id)) return;
      if (matches) matching.add(id);
      else matching.delete(id);
      const note = (matches ? 'appears' : 'disappears') + (isRenumbered ? ', only by renumbering' : '');
      hits.push({ step, pass: timeline.passAt(step), role, text, line: id, note });
    });
  };
  const batch: Candidate[] = [];
  for (let step = 1; step <= timeline.length && hits.length < limit; step++) {
    const naming = namingAt(timeline, step);
    for (const edit of editsOf(timeline.events[step - 1])) {
      const [role, lines] = affectedBy(edit, placed, timeline);
      const isRenumbered = edit.type === 'renumber';
      for (const [id, body] of lines) batch.push({ step, id, role, text: printBody(body, naming), isRenumbered });
      if (batch.length < LINES_AT_A_TIME) continue;
      settle(batch.splice(0));
      yield;
    }
  }
  settle(batch);
  return hits.slice(0, limit);
}
