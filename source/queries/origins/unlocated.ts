/** Guesses at the IR behind a machine instruction that has no source location to go by. */
import { linksOf, Role, referenced } from '../../ir/body.js';
import { namingOf, printBody } from '../../ir/print.js';
import { nameOf, resultsOf } from '../../ir/state.js';
import type { Timeline } from '../../replay/timeline.js';
import type { Link } from './origin.js';
import { type IndexedState, knownChain, originAt, type Placed } from './origin.js';
import type { Addition } from './origins.js';
import { selectedFrom } from './selected.js';

const isPhi = ({ instruction }: Placed): boolean => instruction.body.kind === 'phi';

const operandsOf = ({ instruction }: Placed): number[] => referenced(instruction.body, Role.Value);

/** Whether a machine opcode spells an opcode of the IR, as `ADD32rr` does `add`. */
export const spells = (machine: Placed, ir: Placed): boolean =>
  machine.instruction.body.opcode.toLowerCase().startsWith(ir.instruction.body.opcode.toLowerCase());

/** The IR of the block that a machine instruction's block was selected from. */
function selectedBlockOf({ block }: Placed, { state, sequence }: IndexedState): Placed[] {
  const name = state.syntax.origins?.selectedBlock(block.header);
  return name === undefined ? [] : sequence.filter((each) => nameOf(state, each.block.id) === name);
}

/** Phis keep their order, so where a block has as many as before, they are paired by position. */
function phiBehind(phi: Placed, { before, after }: Addition): Placed | undefined {
  const ours = after.withOpcode(phi.instruction.body.opcode).filter(({ block }) => block === phi.block);
  const theirs = selectedBlockOf(phi, before).filter(isPhi);
  return ours.length === theirs.length ? theirs[ours.indexOf(phi)] : undefined;
}

/** The instruction of its block that has no location either: the phi in its place, or the only one with its opcode. */
export function selectedInBlock(timeline: Timeline, addition: Addition): Link[] {
  const { added, before } = addition;
  if (knownChain(added.instruction.body).length > 0) return [];
  const [old, another] = isPhi(added)
    ? [phiBehind(added, addition)]
    : selectedBlockOf(added, before).filter(
        (each) => knownChain(each.instruction.body).length === 0 && spells(added, each),
      );
  const doubt = isPhi(added) ? 'same place among the phis' : 'same opcode and block';
  return old && !another ? [{ ...originAt('selected', timeline, before.state, old.instruction), doubt }] : [];
}

/** A number that is no part of a name, a type or an alignment. */
const NUMBER = /(?<=[\s(])(?<!align )-?\d+(?=[\s,);]|$)/g;

function constantsOf({ instruction: { body } }: Placed, { state }: IndexedState): string[] {
  return [...linksOf(body), ...(printBody(body, namingOf(state)).match(NUMBER) ?? [])];
}

/** For an instruction that only loads a constant: the IR of a user, if that has the constant. */
export function selectedWithUser(timeline: Timeline, addition: Addition): Link[] {
  const { added, before, after } = addition;
  const [result] = resultsOf(added.instruction);
  if (operandsOf(added).length > 0 || result === undefined || !after.definitionOf(result)) return [];
  // The numbers in an address are its scale and offset.
  const links = linksOf(added.instruction.body);
  const numbers = constantsOf(added, after);
  const own = links.length > 0 ? links : numbers.length === 1 ? numbers : [];
  const holds = (old: Placed): boolean => constantsOf(old, before).some((each) => own.includes(each));
  for (const user of after.usersOf(result)) {
    const behind = isPhi(user)
      ? [phiBehind(user, addition)]
      : selectedFrom(timeline, user, before, after).map(({ line }) => before.lines.get(line));
    // Zero often has an opcode of its own, and no operand.
    const isZeroFor = (old: Placed): boolean =>
      numbers.length === 0 && /0$/.test(added.instruction.body.opcode) && constantsOf(old, before).includes('0');
    const old = behind.find((each) => each && (holds(each) || isZeroFor(each)));
    if (old) {
      const origin = originAt('selected', timeline, before.state, old.instruction);
      return [{ ...origin, doubt: 'it has this constant', isDeadEnd: isPhi(old) }];
    }
  }
  return [];
}
