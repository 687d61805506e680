/** Finds the IR instructions that instruction selection turned into a machine instruction. */

import { type Body, linksOf, Role, referenced } from '../../ir/body.js';
import { cached } from '../../ir/collections.js';
import { namingOf, printBody } from '../../ir/print.js';
import {
  blocksOf,
  definedValue,
  type Instruction,
  instructionsOf,
  nameOf,
  resultsOf,
  type State,
} from '../../ir/state.js';
import type { Timeline } from '../../replay/timeline.js';
import { type IndexedState, indexState, knownChain, type Origin, originAt, type Placed, sameChain } from './origin.js';

/** More instructions than this at one location, as in a large macro, say nothing about any one of them. */
const MOST_AT_ONE_LOCATION = 8;

/** How far operands are followed: to a value, through a move, to the load or call that made it. */
const OPERAND_DEPTH = 3;

/** More machine instructions than lie between a load and the end of a division by a constant. */
const MOST_UPSTREAM = 16;

interface Sources {
  /** The loads, stores and calls that the machine instruction names. */
  readonly named: Instruction[];
  /** The other instructions with its location. */
  readonly located: Instruction[];
}

/** The loads and stores that a machine instruction names by their address, where only one has that address. */
function accessed({ body }: Instruction, pool: readonly Instruction[], before: State): Instruction[] {
  return (before.syntax.origins?.accesses(body) ?? []).flatMap(({ opcode, address }) => {
    const found = pool.filter((each) => {
      const last = each.body.opcode === opcode ? referenced(each.body, Role.Value).at(-1) : undefined;
      return last !== undefined && nameOf(before, last) === address;
    });
    return found.length === 1 ? found : [];
  });
}

/** Calls keep their order, so if a block names a function as often as it called it, they are paired by position. */
function called(instruction: Instruction, peers: Instruction[], pool: Instruction[], { syntax }: State): Instruction[] {
  const [callee] = linksOf(instruction.body);
  if (callee === undefined) return [];
  const [ours, theirs] = [peers, pool].map((all) => all.filter(({ body }) => linksOf(body).includes(callee)));
  const areCalls = theirs.every(({ body }) => syntax.origins?.call(body)?.callee === callee);
  return areCalls && ours.length === theirs.length ? [theirs[ours.indexOf(instruction)]] : [];
}

/** Of the instructions at one location, as in a macro: the branches for a branch, and the calls of a call's callee. */
function ofSameKind(instruction: Instruction, sharing: Instruction[]): Instruction[] {
  const [callee] = linksOf(instruction.body);
  const alike = sharing.filter((each) =>
    callee === undefined ? instruction.branches && each.branches : linksOf(each.body).includes(callee),
  );
  return alike.length > 0 ? alike : sharing;
}

/** The instructions of its block that use an instruction's value, or what is computed from it. */
function dependentsOf({ instruction, block }: Placed): Set<Instruction> {
  const values = new Set([definedValue(instruction)]);
  const dependents = new Set<Instruction>();
  for (const each of block.instructions) {
    if (!referenced(each.body, Role.Value).some((value) => values.has(value))) continue;
    values.add(definedValue(each));
    dependents.add(each);
  }
  return dependents;
}

const evidence = new WeakMap<Placed, Sources>();

/** Caches the sources of each machine instruction, since an instruction's sources depend on its operands'. */
class Selection {
  private readonly known = new Map<Placed, Sources>();

  constructor(
    private readonly before: State,
    private readonly after: IndexedState,
  ) {}

  sourcesOf(placed: Placed, depth: number = OPERAND_DEPTH): Sources {
    return cached(this.known, placed, () => this.find(placed, depth));
  }

  private find(placed: Placed, depth: number): Sources {
    const { instruction } = placed;
    const { named, located: sharing } = this.evidenceOf(placed);
    const alike = ofSameKind(instruction, sharing);
    const located = alike.length > 1 ? this.afterLoads(placed, alike) : alike;
    const areCopies = located.length > 1 && located.every(({ body }) => body.opcode === located[0].body.opcode);
    return { named, located: areCopies && depth > 0 ? this.byOperands(instruction, named, located, depth) : located };
  }

  /** What a machine instruction names, and all that has its location. */
  private evidenceOf(placed: Placed): Sources {
    return cached(evidence, placed, () => this.findEvidence(placed));
  }

  private findEvidence({ instruction, block }: Placed): Sources {
    const { before, after } = this;
    const blockName = (header: Body): string | undefined => before.syntax.origins?.selectedBlock(header);
    const name = blockName(block.header);
    const source = name === undefined ? undefined : blocksOf(before).find(({ id }) => nameOf(before, id) === name);
    const pool = source ? [...source.instructions] : instructionsOf(before);
    const peers = blocksOf(after.state).flatMap((each) => (blockName(each.header) === name ? each.instructions : []));
    const named = [...accessed(instruction, pool, before), ...(source ? called(instruction, peers, pool, before) : [])];
    const chain = knownChain(instruction.body);
    const sharing = pool.filter(
      ({ body }) =>
        body.kind !== 'debug' &&
        (body.kind === 'phi') === (instruction.body.kind === 'phi') &&
        sameChain(knownChain(body), chain),
    );
    // With no location to go by, a register that has several definitions does not say which this one is.
    const [result] = resultsOf(instruction);
    if (chain.length > 0 || result === undefined || after.definitionOf(result))
      named.push(...this.quoted(instruction, sharing));
    // If a named instruction has the same location, that location needs no other explanation.
    if (chain.length === 0 || named.some(({ body }) => sameChain(knownChain(body), chain)))
      return { named, located: [] };
    return { named, located: sharing };
  }

  /**
   * What computes with a loaded value is from an instruction that depends on that load. This tells the copies in an
   * unrolled loop apart, and the parts of `a[i] / 7`, to all of which rustc gives one location.
   */
  private afterLoads(placed: Placed, rivals: Instruction[]): Instruction[] {
    const chain = knownChain(placed.instruction.body);
    const reached = new Set([placed]);
    let remaining = rivals;
    for (const each of reached) {
      if (reached.size > MOST_UPSTREAM) break;
      const own = knownChain(each.instruction.body);
      const loads = each === placed ? [] : this.evidenceOf(each).named;
      for (const load of loads) {
        const dependents = dependentsOf(indexState(this.before).lines.get(load.id) as Placed);
        remaining = remaining.filter((rival) => dependents.has(rival));
      }
      if (loads.length > 0 || (own.length > 0 && !sameChain(own, chain))) continue;
      for (const value of referenced(each.instruction.body, Role.Value)) {
        const input = this.after.definitionOf(value);
        if (input?.block === placed.block && input.instruction.body.kind !== 'phi') reached.add(input);
      }
    }
    return remaining.length > 0 ? remaining : rivals;
  }

  /** The statements that a machine instruction quotes: among those with its location, or folded into one of them. */
  private quoted({ body }: Instruction, sharing: readonly Instruction[]): Instruction[] {
    const { before, after } = this;
    const tests = before.syntax.quotations?.(printBody(body, namingOf(after.state))) ?? [];
    if (tests.length === 0) return [];
    const operands = sharing.flatMap((each) => referenced(each.body, Role.Value));
    const folded = operands.flatMap((value) => indexState(before).definitionOf(value)?.instruction ?? []);
    const candidates = [...new Set([...sharing, ...folded])].map((each) => ({
      each,
      text: printBody(each.body, namingOf(before)),
    }));
    return tests.flatMap((isQuoted) => {
      const found = candidates.filter(({ text }) => isQuoted(text));
      return found.length === 1 ? found[0].each : [];
    });
  }

  /** Of several copies of one instruction, as in an unrolled loop, the one with the machine instruction's inputs. */
  private byOperands(
    { body }: Instruction,
    folded: Instruction[],
    copies: Instruction[],
    depth: number,
  ): Instruction[] {
    const inputs = referenced(body, Role.Value).flatMap((value) => {
      const definition = this.after.definitionOf(value);
      const { named = [], located = [] } = definition ? this.sourcesOf(definition, depth - 1) : {};
      return located.length === 1 ? located : named;
    });
    // An operand that comes from one of the copies may be another part of the same one, and so tells nothing.
    const values = new Set([...folded, ...inputs].filter((input) => !copies.includes(input)).map(definedValue));
    const found = copies.filter((copy) => referenced(copy.body, Role.Value).some((value) => values.has(value)));
    return found.length === 1 ? found : copies;
  }
}

/** The IR instructions behind a machine instruction: those with its location, and those that it names. */
export function selectedFrom(
  timeline: Timeline,
  placed: Placed,
  { state }: IndexedState,
  after: IndexedState,
): Origin[] {
  const { named, located } = new Selection(state, after).sourcesOf(placed);
  const originOf = (each: Instruction): Origin => originAt('selected', timeline, state, each);
  const among = located.length > 1 && { among: located.length };
  return [
    ...(located.length > MOST_AT_ONE_LOCATION ? [] : located).map((each) => ({ ...originOf(each), ...among })),
    ...[...new Set(named)].map(originOf),
  ];
}
