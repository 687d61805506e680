/** The part of a block parameter's history that is written on other lines: what branches and loops pass to it. */
import type { Body } from '../ir/body.js';
import { append } from '../ir/collections.js';
import type { BlockId, Id } from '../ir/ids.js';
import { handoversOf } from '../ir/passed.js';
import { namingOf, printBody, spell } from '../ir/print.js';
import type { State } from '../ir/state.js';
import { parametersOf } from '../ir/values.js';
import type { Timeline } from '../replay/timeline.js';
import type { Hit } from './hit.js';
import { describeBlock } from './nesting.js';
import { definitionsOf } from './uses.js';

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
export function passedTo(timeline: Timeline, parameter: Id): Hit[] {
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
