import { type Body, hasOperand, idOf, isOperand, Role, referenced } from '../ir/body.js';
import type { Id } from '../ir/ids.js';
import { namingAt } from '../ir/print.js';
import type { Syntax } from '../ir/syntax.js';
import type { Timeline } from '../replay/timeline.js';
import type { Touch } from '../replay/touch-index.js';
import { describeMove, type Hit, hitOf } from './hit.js';
import { passedTo } from './passed.js';

/** What stands in `after` where the value stood in `before`, if that can be told. */
function replacementIn(
  before: Body,
  after: Body,
  id: Id,
  syntax: Syntax,
  spell: (id: Id) => string,
): string | undefined {
  const [olds, news] = [syntax.operands(before), syntax.operands(after)];
  const isIt = (token: string | number): boolean => isOperand(token) && idOf(token) === id;
  const piece = olds.findIndex((tokens) => tokens.some(isIt));
  if (piece >= 0 && olds.length === news.length && before.opcode === after.opcode) {
    const [old, fresh] = [olds[piece], news[piece]];
    const start = old.findIndex(isIt);
    const tokens = fresh.slice(start, Math.max(start, fresh.length - (old.length - start - 1)));
    const first = fresh[start];
    if (typeof first === 'number') return spell(idOf(first));
    // A constant: the words that stand where the name stood.
    if (tokens.length > 0 && tokens.every((token) => typeof token === 'string')) return syntax.join(tokens);
  }
  const earlier = referenced(before, Role.Value);
  const gained = new Set(referenced(after, Role.Value).filter((each) => !earlier.includes(each)));
  return gained.size === 1 && earlier.includes(id) ? spell([...gained][0]) : undefined;
}

/** What the users of a value were given instead of it, by the time of `step`. */
function replacements(timeline: Timeline, id: Id, step: number): string[] {
  const until = timeline.passAt(step)?.to ?? step;
  const users = new Set(timeline.touches.usesOf(id).flatMap(({ instruction }) => instruction?.id ?? []));
  const found = new Map<string, number>();
  for (const user of users) {
    for (const { edit, step: at } of timeline.touches.changesOf(user)) {
      if (
        at > until ||
        edit.type !== 'update' ||
        !hasOperand(edit.before.body, id) ||
        hasOperand(edit.instruction.body, id)
      )
        continue;
      const { sigil } = timeline.stateAt(step).traits;
      const replacement = replacementIn(
        edit.before.body,
        edit.instruction.body,
        id,
        timeline.syntax,
        (each) => sigil + namingAt(timeline.names, step)(each),
      );
      if (replacement !== undefined) found.set(replacement, at);
    }
  }
  // Users that were given something else long before do not explain this removal, if others were given something now.
  const from = timeline.passAt(step)?.from ?? 0;
  const recent = [...found].filter(([, at]) => at > from);
  return (recent.length > 0 ? recent : [...found]).map(([text]) => text);
}

/** The events that change an entity. */
export const changesTo = (timeline: Timeline, id: Id): Touch[] =>
  timeline.touches.changesOf(id).filter(({ edit }) => !edit.quiet);

/** A value's whole life: its making, each rewrite, move and rename, its removal, and what took its place. */
export function historyOf(timeline: Timeline, id: Id): Hit[] {
  const touches = changesTo(timeline, id);
  const entries: Hit[] = [];
  for (let at = 0; at < touches.length; at++) {
    const [touch, next] = [touches[at], touches[at + 1]];
    const hit = hitOf(timeline, touch, id);
    const comesBack =
      hit.role === 'removed' && next?.edit.type === 'add' && next.instruction?.id === touch.instruction?.id;
    if (comesBack && 'block' in touch.edit && timeline.passAt(next.step) === hit.pass) {
      // Furnace writes a move as a removal and an addition.
      entries.push({
        ...hitOf(timeline, next, id),
        role: 'moved',
        note: describeMove(timeline, touch.edit.block, next.edit.block, next.step),
      });
      at++;
    } else if (hit.role === 'removed' && !next) {
      const replacedBy = replacements(timeline, id, touch.step);
      const given = replacedBy.length > 0 ? `its users were given ${replacedBy.join(', ')}` : undefined;
      entries.push({ ...hit, replacedBy, note: [hit.note, given].filter(Boolean).join('; ') || undefined });
    } else {
      entries.push(hit);
    }
  }
  // Something that is never placed, or only ever used, still has a beginning.
  const first = entries.length === 0 ? timeline.touches.of(id, () => true)[0] : undefined;
  return first ? [hitOf(timeline, first, id)] : [...entries, ...passedTo(timeline, id)].sort((a, b) => a.step - b.step);
}
