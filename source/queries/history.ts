/** `irstep history`: what happened to one value, what replaced it, and what branches pass to a block parameter. */
import {
  type BlockId,
  type Body,
  handoversOf,
  hasOperand,
  type Id,
  idOf,
  isOperand,
  isPrinted,
  Role,
  referenced,
  roleOf,
} from '../ir/body.js';
import { append } from '../ir/collections.js';
import { withoutDeletedPrefix } from '../ir/names.js';
import { namingAt, namingOf, printBody, spell } from '../ir/print.js';
import { type Instruction, parametersOf, resultsOf, type State } from '../ir/state.js';
import type { Syntax } from '../ir/syntax.js';
import type { Timeline } from '../replay/timeline.js';
import type { Touch } from '../replay/touch-index.js';
import { describeMove, type Hit, hitOf } from './hit.js';
import { describeBlock } from './nesting.js';
import { definitionsOf } from './uses.js';

/** A value, or the text of a constant. */
type Replacement = Id | string;

/** What stands in `after` where the value stood in `before`, if that can be told. */
function replacementIn(before: Body, after: Body, id: Id, syntax: Syntax): Replacement | undefined {
  const [olds, news] = [syntax.operands(before), syntax.operands(after)];
  const isIt = (token: string | number): boolean => isOperand(token) && idOf(token) === id;
  const piece = olds.findIndex((tokens) => tokens.some(isIt));
  if (piece >= 0 && olds.length === news.length && before.opcode === after.opcode) {
    const [old, fresh] = [olds[piece], news[piece]];
    const start = old.findIndex(isIt);
    const tokens = fresh.slice(start, Math.max(start, fresh.length - (old.length - start - 1)));
    const first = fresh[start];
    if (typeof first === 'number') return idOf(first);
    // A constant: the words that stand where the name stood.
    if (tokens.length > 0 && tokens.every((token) => typeof token === 'string')) return syntax.join(tokens);
  }
  const earlier = referenced(before, Role.Value);
  const gained = new Set(referenced(after, Role.Value).filter((each) => !earlier.includes(each)));
  return gained.size === 1 && earlier.includes(id) ? [...gained][0] : undefined;
}

/** What the users of a value were given instead of it, by the time of `step`. */
function replacements(timeline: Timeline, id: Id, step: number): Replacement[] {
  const until = timeline.passAt(step)?.to ?? step;
  const users = new Set(timeline.touches.usesOf(id).flatMap(({ instruction }) => instruction?.id ?? []));
  const found = new Map<Replacement, number>();
  for (const user of users) {
    for (const { edit, step: at } of timeline.touches.changesOf(user)) {
      if (
        at > until ||
        edit.type !== 'update' ||
        !hasOperand(edit.before.body, id) ||
        hasOperand(edit.instruction.body, id)
      )
        continue;
      const replacement = replacementIn(edit.before.body, edit.instruction.body, id, timeline.syntax);
      if (replacement !== undefined) found.set(replacement, at);
    }
  }
  // Users that were given something else long before do not explain this removal, if others were given something now.
  const from = timeline.passAt(step)?.from ?? 0;
  const recent = [...found].filter(([, at]) => at > from);
  return (recent.length > 0 ? recent : [...found]).map(([replacement]) => replacement);
}

/** For the name of several results, such as `%4:2`, those results: it is they that have users. */
function membersOf(body: Body | undefined, id: Id): Id[] {
  const defined = (body?.parts ?? [])
    .filter((part) => typeof part === 'number')
    .filter((part) => roleOf(part) === Role.Definition);
  const before = defined.slice(
    0,
    Math.max(
      0,
      defined.findIndex((part) => idOf(part) === id && isPrinted(part)),
    ),
  );
  return before.slice(before.findLastIndex(isPrinted) + 1).map(idOf);
}

/** `hit`, the last of a value that `line` defined, with what the value's users were given. */
function withReplacements(timeline: Timeline, hit: Hit, id: Id, line: Body | undefined): Hit {
  // When one language replaces another, all values go at once, and none is given for another.
  const [was, is] = [hit.step - 1, hit.step].map((step) => timeline.stateAt(step).traits.language);
  const ended = was === is ? [id, ...membersOf(line, id)] : [];
  const found = ended.flatMap((each) => replacements(timeline, each, hit.step));
  if (found.length === 0) return { ...hit, replacedBy: [] };
  const state = timeline.stateAt(hit.pass?.to ?? hit.step);
  const name = namingAt(timeline.names, hit.step);
  const replacedBy = [
    ...new Set(found.map((each) => (typeof each === 'string' ? each : state.traits.sigil + name(each)))),
  ];
  const lines = new Set(
    found.map((each) => (typeof each === 'string' ? undefined : definitionsOf(timeline, state, each)[0]?.id)),
  );
  const [home] = lines;
  const isBlock = state.traits.blockArguments && lines.size === 1 && home !== undefined && state.blocks.has(home);
  const kind = isBlock
    ? `, ${replacedBy.length > 1 ? 'arguments' : 'an argument'} of ${describeBlock(state, home)}`
    : '';
  const given = `its users were given ${replacedBy.join(', ')}${kind}`;
  return { ...hit, replacedBy, note: hit.note ? `${hit.note}; ${given}` : given };
}

/** The instruction's earlier text, if the touch is a rewrite after which it goes on without the value as a result. */
function lineThatDrops(timeline: Timeline, { edit, step }: Touch, id: Id): Instruction | undefined {
  if (edit.type !== 'update' || edit.instruction.id === id || resultsOf(edit.instruction).includes(id))
    return undefined;
  // Outside SSA form, other lines may still define it.
  return timeline.stateAt(step).traits.ssa ? edit.before : undefined;
}

/** The end of a value that its instruction outlives, and then the rest of that instruction's history. */
function outlived(timeline: Timeline, hit: Hit, id: Id, line: Instruction): Hit[] {
  const name =
    timeline.stateAt(hit.step).traits.sigil + withoutDeletedPrefix(timeline.names, id, hit.pass?.from ?? hit.step);
  const note = [hit.note, `no longer defines ${name}`].filter(Boolean).join('; ');
  const last = withReplacements(timeline, { ...hit, note }, id, line.body);
  const rest = historyOf(timeline, line.id).filter(({ step }) => step > hit.step);
  return rest.length > 0 ? [{ ...last, note: `${last.note}; the instruction's history follows` }, ...rest] : [last];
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
    const dropping = next ? undefined : lineThatDrops(timeline, touch, id);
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
      entries.push(withReplacements(timeline, hit, id, touch.instruction?.body));
    } else if (dropping) {
      entries.push(...outlived(timeline, hit, id, dropping));
    } else {
      entries.push(hit);
    }
  }
  // Something that is never placed, or only ever used, still has a beginning.
  const first = entries.length === 0 ? timeline.touches.of(id, () => true)[0] : undefined;
  return first ? [hitOf(timeline, first, id)] : [...entries, ...passedTo(timeline, id)].sort((a, b) => a.step - b.step);
}

/** An instruction that passes values to the parameter: several, if it has several edges to the block. */
interface Giver {
  readonly id: Id;
  readonly body: Body;
  readonly values: readonly Id[];
}

interface Givers {
  readonly state: State;
  /** By the block that they are in, which outlasts a branch that is lowered. */
  readonly byBlock: ReadonlyMap<BlockId, Giver>;
}

/** Undefined where the dump does not tell, or the parameter is not there. */
function giversAt(timeline: Timeline, step: number, parameter: Id, users: readonly Id[]): Givers | undefined {
  const state = timeline.stateAt(step);
  const home = state.blocks.get(definitionsOf(timeline, state, parameter)[0]?.id);
  if (!home) return undefined;
  const position = parametersOf(home).indexOf(parameter);
  const byBlock = new Map<BlockId, Giver>();
  for (const id of users) {
    const placed = timeline.touches.placed(id, step);
    if (!placed) continue;
    const { body } = placed.instruction;
    if (body.notation !== undefined) return undefined;
    const values = handoversOf(body).flatMap(({ to, isEdge, values: all }) =>
      to !== (isEdge ? home.id : parameter) ? [] : isEdge ? all.slice(position, position + 1) : all,
    );
    if (values.length > 0) byBlock.set(placed.block, { id, body, values });
  }
  return { state, byBlock };
}

/** An entry for each block that begins to pass a value, passes another, or stops. None for what is no parameter. */
function passedTo(timeline: Timeline, parameter: Id): Hit[] {
  const { touches } = timeline;
  const own = touches.changesOf(parameter);
  const homes = new Set(own.flatMap(({ edit }) => ('header' in edit && edit.block !== parameter ? edit.block : [])));
  if (homes.size === 0) return [];
  const naming = [...homes, parameter].flatMap((id) => touches.usesOf(id));
  const users = [...new Set(naming.flatMap(({ instruction }) => instruction?.id ?? []))];
  // Inside a pass, branches and headers disagree for a while, so only its end is looked at.
  const stepsByEnd = new Map<number, number[]>();
  for (const { step, edit } of [...own, ...users.flatMap((id) => touches.changesOf(id))])
    if (!edit.quiet) append(stepsByEnd, timeline.passAt(step)?.to ?? Math.max(step, timeline.opening), step);
  const hits: Hit[] = [];
  let before: Givers | undefined;
  for (const [end, steps] of [...stepsByEnd].sort(([a], [b]) => a - b)) {
    const now = giversAt(timeline, end, parameter, users);
    if (!now) continue;
    const add = ({ state }: Givers, block: BlockId, { id, body, values }: Giver, ended: boolean): void => {
      const passed = { values: values.map((value) => spell(state, value)), from: describeBlock(state, block), ended };
      const touched = [...touches.changesOf(id), ...own].filter(({ step }) => steps.includes(step));
      const step = Math.max(...(touched.length > 0 ? touched.map((touch) => touch.step) : steps));
      const note = `${ended ? 'no longer ' : ''}${passed.values.join(' or ')} from ${passed.from}`;
      const text = printBody(body, namingOf(state));
      hits.push({ step, pass: timeline.passAt(step), role: 'passed', text, line: id, note, passed });
    };
    for (const [block, giver] of before?.byBlock ?? [])
      if (!now.byBlock.has(block)) add(before as Givers, block, giver, true);
    for (const [block, giver] of now.byBlock)
      if (before?.byBlock.get(block)?.values.join() !== giver.values.join()) add(now, block, giver, false);
    before = now;
  }
  return hits;
}
