/** `irstep find`: the steps that touch a name, or at which a line starts or stops matching a pattern. */

import { createContext, Script } from 'node:vm';
import { aliasesUsedBy, mapAliases, printAlias } from '../ir/aliases.js';
import type { Body } from '../ir/body.js';
import { type Edit, editsOf } from '../ir/events.js';
import { DELETED_PREFIX, type Id, SIGNATURE_ID, withoutDeletedPrefix } from '../ir/names.js';
import { type Naming, printBody } from '../ir/print.js';
import { excerpt, InputError } from '../ir/problems.js';
import { withoutMarks } from '../ir/qualifiers.js';
import type { Timeline } from '../replay/timeline.js';
import type { Touch } from '../replay/touch-index.js';
import { type Hit, type HitRole, hitOf } from './hit.js';
import { resolveTypedName, spansOf } from './names.js';
import { SpelledAliases } from './spelled-aliases.js';
import type { Work } from './work.js';

/** In a log of dumps, a quiet reordering or a new location says nothing about the value. */
const isNoise = ({ source }: Timeline, { edit }: Touch): boolean => source.inferred && edit.quiet;

/** The events that touch an entity. */
export const touchesOf = (timeline: Timeline, id: Id): Touch[] =>
  timeline.touches.of(id, (touch) => !isNoise(timeline, touch));

/** The events that touch whatever has the name at the time, in order; at most `limit` of them. */
export function findName(timeline: Timeline, typed: string, limit: number = Infinity): Hit[] {
  const name = resolveTypedName(timeline, typed);
  const holders = timeline.nameIndex.holders(name);
  const found = holders.flatMap((id) => {
    const spans = spansOf(timeline, id, name);
    const during = ({ step, edit }: Touch): boolean =>
      spans.some(({ from, until }) => from <= step && (step < until || (step === until && edit.type === 'rename')));
    return touchesOf(timeline, id)
      .filter(during)
      .slice(0, limit)
      .map((touch) => ({ id, touch }));
  });
  if (found.length === 0) {
    // The name came only from a renumbering, and nothing happened to the value afterwards.
    for (const id of holders) {
      const step = spansOf(timeline, id, name)[0].from;
      const edit = { type: 'rename', quiet: true, id } as const;
      if (step > 0) found.push({ id, touch: { step, edit, instruction: undefined, isUse: false } });
    }
  }
  found.sort((a, b) => a.touch.step - b.touch.step);
  return found.slice(0, limit).map(({ id, touch }) => hitOf(timeline, touch, id));
}

/** Entering the VM costs as much as testing hundreds of lines, and a batch is still done between two keys. */
const LINES_AT_A_TIME = 2000;
/** For one batch. A pattern that does not backtrack takes a hundredth of this. */
const MILLISECONDS_ALLOWED = 1000;

/** The pattern as a regular expression or, if it is not a valid one (such as `memcpy(`), as literal text. */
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

/** Another text through which a line can match. `place` completes "appears". */
interface Expansion {
  readonly text: string;
  readonly place: string;
}

interface Candidate {
  readonly step: number;
  readonly id: Id;
  readonly role: HitRole;
  readonly text: string;
  readonly expansions: readonly Expansion[];
  readonly isRenumbered: boolean;
}

function expansionsOf(body: Body, text: string, naming: Naming, spelled: SpelledAliases): Expansion[] {
  const definitions = [...aliasesUsedBy([body])].map(printAlias);
  if (definitions.length === 0) {
    const short = spelled.abbreviate(text);
    return short === undefined ? [] : [{ text: short, place: ' under the names that other dumps use' }];
  }
  spelled.learn(body);
  const expanded = mapAliases(body, ({ identity }) => withoutMarks(identity));
  return [
    ...definitions.map((definition) => ({ text: definition, place: ` in ${definition}` })),
    { text: printBody(expanded, naming), place: ' with its aliases spelled out' },
  ];
}

/** Whether a quiet edit renames or expands a line's aliases. */
function renamesAliases(edit: Edit): boolean {
  if (edit.type !== 'update' || !edit.quiet) return false;
  const [before, after] = [edit.before, edit.instruction].map(({ body }) =>
    [...aliasesUsedBy([body])].map(({ name }) => name).join(),
  );
  return before !== after;
}

/** Like `affectedBy`, for the signature or block header that an edit sets or removes. */
function headerAffectedBy(edit: Edit, placed: Map<Id, Body>): [HitRole, [Id, Body][]] {
  if (edit.type === 'remove-block') return ['removed', placed.delete(edit.block) ? [[edit.block, edit.before]] : []];
  if (edit.type !== 'signature' && !('header' in edit)) return ['updated', []];
  const [id, body] = 'header' in edit ? [edit.block, edit.header] : [SIGNATURE_ID, edit.signature.body];
  if (body.kind === 'unlabelled' && !placed.has(id)) return ['updated', []];
  const role = placed.has(id) ? 'updated' : 'added';
  placed.set(id, body);
  return [role, [[id, body]]];
}

/** Names without `old.`, so that the hit for a deleted value is its removal and not the renumbering before it. */
const namingAt =
  ({ names }: Timeline, step: number): Naming =>
  (id) => {
    const name = names.at(id, step) ?? '?';
    return name.startsWith(DELETED_PREFIX) ? withoutDeletedPrefix(names, id, step) : name;
  };

/** The instructions whose text an edit may alter, and how. It updates `placed`, the lines now in the function. */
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
 * The steps at which an instruction starts matching a pattern, stops matching it, or is removed. The text is what
 * `show` prints, so a new name or number of the instruction or an operand counts. A line also matches through the
 * aliases that it uses. Where there are aliases, the signature and headers are searched too, as they may be an alias's
 * only users.
 */
export function* findText(timeline: Timeline, pattern: string, limit: number = Infinity): Work<Hit[]> {
  const test = tester(pattern);
  const placed = new Map<Id, Body>();
  const matching = new Set<Id>();
  const spelled = new SpelledAliases(pattern);
  const hits: Hit[] = [];
  const testBatch = (candidates: Candidate[]): void => {
    const results = test(
      candidates.flatMap(({ role, text, expansions }) =>
        role === 'removed' ? '' : [text, ...expansions.map((each) => each.text)],
      ),
    );
    let next = 0;
    for (const { step, id, role, text, expansions, isRenumbered } of candidates) {
      const own = results.slice(next, next + 1 + expansions.length);
      next += own.length;
      const matches = role !== 'removed' && own.includes(true);
      if (matches === matching.has(id)) continue;
      if (matches) matching.add(id);
      else matching.delete(id);
      const places = ['', ...expansions.map(({ place }) => place)];
      const change = matches ? `appears${places[own.indexOf(true)]}` : 'disappears';
      const note = change + (isRenumbered ? ', only by renumbering' : '');
      hits.push({ step, pass: timeline.passAt(step), role, text, line: id, note });
    }
  };
  const batch: Candidate[] = [];
  let hasAliases = false;
  for (let step = 1; step <= timeline.length && hits.length < limit; step++) {
    const naming = namingAt(timeline, step);
    for (const edit of editsOf(timeline.events[step - 1])) {
      hasAliases ||= edit.type === 'traits' && edit.traits.aliases === true;
      const isRenumbered = edit.type === 'renumber' || renamesAliases(edit);
      const add = ([role, lines]: [HitRole, Iterable<[Id, Body]>]): void => {
        for (const [id, body] of lines) {
          const text = printBody(body, naming);
          const expansions = hasAliases && role !== 'removed' ? expansionsOf(body, text, naming, spelled) : [];
          batch.push({ step, id, role, text, expansions, isRenumbered });
        }
      };
      if (hasAliases) add(headerAffectedBy(edit, placed));
      add(affectedBy(edit, placed, timeline));
      if (batch.length < LINES_AT_A_TIME) continue;
      testBatch(batch.splice(0));
      yield;
    }
  }
  testBatch(batch);
  return hits.slice(0, limit);
}
