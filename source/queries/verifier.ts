import { type BlockId, type Body, handoversOf, type Id, idOf, isEdge, Role, referenced, roleOf } from '../ir/body.js';
import { type Naming, namingOf, printBody, spell } from '../ir/print.js';
import { excerpt } from '../ir/problems.js';
import { holdsRegions, type Region } from '../ir/regions.js';
import {
  argumentsOf,
  type Block,
  blocksOf,
  type Instruction,
  parametersOf,
  type Rule,
  resultsOf,
  type State,
} from '../ir/state.js';
import { NO_BLOCK } from './dominators.js';
import { type Graph, graphOf } from './graph.js';
import { regionsAround } from './nesting.js';

export type FaultCode =
  | 'undefined-value'
  | 'not-dominated'
  | 'multiple-definitions'
  | 'missing-block'
  | 'not-a-successor'
  | 'phi-predecessors'
  | 'block-arguments'
  | 'phi-not-first'
  | 'no-terminator'
  | 'early-terminator';

/** That a kind of instruction has a rule, where the language does not say so. */
export interface Premise {
  readonly opcode: string;
  readonly rule: Rule;
  /** Set if the rule may well not hold, however often it has been kept. */
  readonly isDoubtful: boolean;
}

export const keyOfPremise = ({ opcode, rule }: Pick<Premise, 'opcode' | 'rule'>): string => `${rule} ${opcode}`;

/** A rule that one state breaks. */
export interface Violation {
  readonly code: FaultCode;
  /** The instruction or block at fault. */
  readonly line: Id;
  /** The value or block that it is wrong about, if there is one. */
  readonly subject: Id;
  /** It is a fault only if all of these hold. */
  readonly premises: readonly Premise[];
  /**
   * Worked out only for the faults that are reported: most are found again and again. `removedAt` is the step that
   * removed the subject, which one state does not show.
   */
  message(removedAt?: number): string;
}

export interface Verification {
  /** By a key that stays the same for as long as the fault lasts. */
  readonly found: ReadonlyMap<string, Violation>;
  /** The keys of the premises that the state put to the test. */
  readonly tested: ReadonlySet<string>;
}

const NO_PREMISES: readonly Premise[] = [];
/** In place of premises, for a line that is known to lack the rule. Nothing is reported of it. */
const NO_RULE: readonly Premise[] = [];

/** Enough to recognise an instruction by, in a message that fits two lines of a terminal. */
const QUOTED_LENGTH = 90;
/** In place of a value's block: it is an argument, or has several definitions. */
const ARGUMENT = -1;
const SEVERAL = -2;
/** The index of a block's header, which stands before its first instruction. */
const HEADER = -1;

/** Where each value is defined. It is kept from state to state, and entries of earlier ones are told by their stamp. */
class Definitions {
  stamp = 0;
  stamps = new Int32Array(0);
  blocks = new Int32Array(0);
  indexes = new Int32Array(0);

  reset(count: number): void {
    this.stamp++;
    if (count <= this.stamps.length) return;
    this.stamps = new Int32Array(count * 2);
    this.blocks = new Int32Array(count * 2);
    this.indexes = new Int32Array(count * 2);
  }

  add(id: Id, block: number, index: number): void {
    const again = this.stamps[id] === this.stamp && (this.blocks[id] !== block || this.indexes[id] !== index);
    this.stamps[id] = this.stamp;
    this.blocks[id] = again ? SEVERAL : block;
    this.indexes[id] = index;
  }
}

const definitions = new Definitions();

/** Checks one state against the rules that its traits say apply. It goes on after a fault. */
class Verifier implements Verification {
  readonly found = new Map<string, Violation>();
  readonly tested = new Set<string>();
  /** For a value that is not defined, the premises of the instructions that may define it for their regions. */
  private readonly claims = new Map<Id, readonly Premise[]>();
  /** The premises of the order in each region, by its first block. */
  private readonly orders = new Map<number, readonly Premise[]>();
  private readonly graph: Graph;
  private readonly blocks: readonly Block[];
  private readonly name: Naming;

  constructor(private readonly state: State) {
    this.graph = graphOf(state);
    this.blocks = blocksOf(state);
    this.name = namingOf(state);
  }

  run(): void {
    const { state, blocks } = this;
    definitions.reset(state.names.count);
    this.test(state.signature.body, 'isolated');
    for (const id of argumentsOf(state.signature)) definitions.add(id, ARGUMENT, 0);
    blocks.forEach((block, node) => {
      this.define({ id: block.id, body: block.header }, parametersOf(block), node, HEADER);
      for (let index = 0; index < block.instructions.length; index++) {
        const instruction = block.instructions[index];
        definitions.add(instruction.id, node, index);
        if (instruction.definesOthers) this.define(instruction, resultsOf(instruction), node, index);
      }
    });
    blocks.forEach((block, node) => {
      this.checkBlock(block, node);
    });
    for (const [key, violation] of this.claims.size > 0 ? this.found : []) {
      const claims = violation.code === 'undefined-value' && this.claims.get(violation.subject);
      if (claims) this.found.set(key, { ...violation, premises: [...violation.premises, ...claims] });
    }
  }

  /** Notes that a line is held to a rule, and returns what that takes for granted. */
  private test(body: Body, rule: Rule): readonly Premise[] {
    const { hasRule } = this.state.traits;
    const has = hasRule?.(body, rule) ?? 'yes';
    if (has === 'yes') return NO_PREMISES;
    if (has === 'no') return NO_RULE;
    const premise = { opcode: body.opcode, rule, isDoubtful: has === 'doubtful' };
    this.tested.add(keyOfPremise(premise));
    return [premise];
  }

  /** The signature, or the instruction that holds a region. */
  private holderOf({ parent = 0 }: Region): Body {
    const isPlaced = definitions.stamps[parent] === definitions.stamp;
    const holder = isPlaced
      ? this.blocks[definitions.blocks[parent]]?.instructions[definitions.indexes[parent]]
      : undefined;
    return holder?.body ?? this.state.signature.body;
  }

  /** What it takes for a name that is not defined to be no argument of a region around a block, nor a value from outside. */
  private premisesAround(node: number): Premise[] {
    const holders = this.state.traits.hasRule ? regionsAround(this.state, this.graph.blocks[node]) : [];
    return [
      ...holders.flatMap((region) => this.test(this.holderOf(region), 'parameters')),
      ...this.test(this.state.signature.body, 'isolated'),
    ];
  }

  /** A region with several blocks has control flow, and so an order, whatever holds it. */
  private testOrder(node: number): readonly Premise[] {
    if (!this.state.traits.hasRule) return NO_PREMISES;
    const { entries, successors } = this.graph;
    const isAlone = entries[node] === node && successors[node].length === 0;
    const premises =
      this.orders.get(node) ?? (isAlone ? this.test(this.holderOf(this.graph.regions[node]), 'order') : NO_PREMISES);
    this.orders.set(node, premises);
    return premises;
  }

  private define(line: Offender, values: readonly Id[], node: number, index: number): void {
    for (const id of values) {
      definitions.add(id, node, index);
      if (this.state.traits.ssa && definitions.blocks[id] === SEVERAL)
        this.report('multiple-definitions', line, id, `defines ${spell(this.state, id)} a second time, in SSA form`);
    }
  }

  private checkBlock(block: Block, node: number): void {
    const { ssa, ordered, terminators, blockArguments } = this.state.traits;
    const { instructions } = block;
    let phisAreOver = false;
    let hasLatePhi = false;
    this.checkOperands({ id: block.id, body: block.header }, node, HEADER);
    for (let index = 0; index < instructions.length; index++) {
      const instruction = instructions[index];
      const { kind } = instruction.body;
      if (kind === 'debug') continue;
      if (kind !== 'phi') this.checkOperands(instruction, node, index);
      else if (ssa) this.checkPhi(instruction, node);
      if (blockArguments && instruction.branches) this.checkArguments(instruction);
      const isFirstLatePhi: boolean = kind === 'phi' && phisAreOver && !hasLatePhi;
      hasLatePhi ||= isFirstLatePhi;
      if (isFirstLatePhi && ssa && ordered)
        this.report(
          'phi-not-first',
          instruction,
          0,
          `follows an instruction that is no phi in block ${this.name(block.id)}`,
        );
      const premises = kind === 'terminator' ? this.test(instruction.body, 'terminator') : undefined;
      if (premises && index < instructions.length - 1)
        this.report(
          'early-terminator',
          instruction,
          0,
          `is not the last instruction of block ${this.name(block.id)}`,
          premises,
        );
      phisAreOver ||= kind !== 'phi';
    }
    if (terminators && !instructions.findLast(({ body }) => body.kind === 'terminator')) {
      this.found.set(`no-terminator ${block.id}`, {
        code: 'no-terminator',
        line: block.id,
        subject: block.id,
        premises: NO_PREMISES,
        message: () => `block ${this.name(block.id)} has no terminator`,
      });
    }
  }

  private checkOperands(user: Offender, node: number, index: number): void {
    for (const part of user.body.parts) {
      if (typeof part !== 'number') continue;
      const role = roleOf(part);
      if (role === Role.Value) {
        if (this.state.traits.ssa) this.checkUse(user, idOf(part), node, index);
      } else if ((isEdge(role) || role === Role.Label || role === Role.Target) && !this.state.blocks.has(idOf(part))) {
        this.report(
          'missing-block',
          user,
          idOf(part),
          `${role === Role.Label ? 'names' : 'branches to'} block ${this.name(idOf(part))}, which is not in the function`,
        );
      } else if (role === Role.Target && !this.graph.targets[node].includes(idOf(part))) {
        const [target, home] = [this.name(idOf(part)), this.name(this.graph.blocks[node])];
        this.report(
          'not-a-successor',
          user,
          idOf(part),
          `branches to block ${target}, which is no successor of its block ${home}`,
        );
      }
    }
  }

  /** `usedAt` is where in its block the value is needed; a phi needs it at the end of the block that it comes from. */
  private checkUse(user: Offender, value: Id, usedIn: number | undefined, usedAt: number): void {
    const { state, graph } = this;
    const premises = this.test(user.body, 'operands');
    if (definitions.stamps[value] !== definitions.stamp) {
      if (premises.length > 0 && holdsRegions(user.body)) this.claims.set(value, premises);
      if (!state.traits.lateDefinitions)
        this.report(
          'undefined-value',
          user,
          value,
          (removedAt) => {
            const fate = removedAt === undefined ? 'is not defined' : `was removed at step ${removedAt}`;
            return `uses ${spell(state, value)}, which ${fate}`;
          },
          [...premises, ...this.premisesAround(usedIn ?? 0)],
        );
      return;
    }
    const home = definitions.blocks[value];
    // As in LLVM, code that never runs may use anything that exists.
    if (home < 0 || usedIn === undefined || !state.traits.dominance || !graph.dominators.reachable(usedIn)) return;
    // Inside a region, a value from outside is needed where the instruction that holds the region stands.
    let [node, index] = [usedIn, usedAt];
    while (graph.entries[node] !== graph.entries[home] && graph.enclosing[node] !== NO_BLOCK)
      [node, index] = [graph.enclosing[node], definitions.indexes[graph.regions[node].parent as Id]];
    if (graph.entries[node] !== graph.entries[home]) {
      // Which region an instruction's own text defines a value for is read from the dialect's syntax.
      const isInText = definitions.indexes[value] === HEADER && this.blocks[home].header.kind === 'unlabelled';
      const all = isInText ? [...premises, ...this.test(this.holderOf(graph.regions[home]), 'operands')] : premises;
      this.report('not-dominated', user, value, `uses ${spell(state, value)} outside the region that defines it`, all);
      return;
    }
    const defined = definitions.indexes[value];
    const { ordered, returnsOnFirstEdge: opcode } = state.traits;
    if (home === node) {
      const order = defined === HEADER ? NO_PREMISES : this.testOrder(node);
      if (ordered ? defined >= index : defined === index)
        this.report('not-dominated', user, value, `uses ${spell(state, value)} before it is defined`, order);
    } else if (!graph.dominators.dominates(home, node)) {
      const message = `uses ${spell(state, value)}, but its block ${this.name(graph.blocks[home])} does not dominate block ${this.name(graph.blocks[node])}`;
      this.report('not-dominated', user, value, message);
    } else if (
      opcode &&
      this.blocks[home].instructions[defined].body.opcode === opcode &&
      !this.followsFirstEdge(home, node)
    ) {
      this.report(
        'not-dominated',
        user,
        value,
        `uses ${spell(state, value)} where its "${opcode}" need not have returned`,
      );
    }
  }

  /** Whether every path to `node` takes the first edge out of `home`, the only one on which an `invoke` has a result. */
  private followsFirstEdge(home: number, node: number): boolean {
    const { dominators, successors, predecessors } = this.graph;
    const [normal] = successors[home];
    const isOnlyWayIn = (source: number): boolean =>
      source === home || !dominators.reachable(source) || dominators.dominates(normal, source);
    return normal === undefined || (dominators.dominates(normal, node) && predecessors[normal].every(isOnlyWayIn));
  }

  private checkArguments(branch: Instruction): void {
    const { body } = branch;
    if (body.notation !== undefined) this.passOver(branch, body.notation);
    for (const { to, isEdge, values } of handoversOf(body)) {
      const block = isEdge ? this.state.blocks.get(to) : undefined;
      const wanted = block ? parametersOf(block).length : values.length;
      // An edge with no values says nothing of how they are passed.
      const premises = block && values.length + wanted > 0 ? this.test(body, 'arguments') : NO_PREMISES;
      if (values.length !== wanted) {
        const passed = `${values.length} ${values.length === 1 ? 'value' : 'values'}`;
        this.report(
          'block-arguments',
          branch,
          to,
          `passes ${passed} to block ${this.name(to)}, which takes ${wanted}`,
          premises,
        );
      }
    }
  }

  /** Another notation does not tell which values go to which successor. */
  private passOver(branch: Instruction, notation: string): void {
    const { opcode } = branch.body;
    const targets = referenced(branch.body, Role.Successor).flatMap((id) => this.state.blocks.get(id) ?? []);
    if (targets.some((block) => parametersOf(block).length > 0))
      this.report('block-arguments', branch, 0, `is in ${notation}, which does not say what each successor is passed`, [
        { opcode, rule: 'arguments', isDoubtful: true },
      ]);
  }

  private checkPhi(phi: Instruction, node: number): void {
    const { graph, state } = this;
    const { phiBlockFirst, phiPerEdge } = state.traits;
    const references = phi.body.parts.filter(
      (part): part is number => typeof part === 'number' && roleOf(part) !== Role.Definition,
    );
    const isBlock = (part: number | undefined): part is number =>
      part !== undefined && (roleOf(part) === Role.Incoming || roleOf(part) === Role.ImpliedIncoming);
    const balance = new Map<BlockId, number>();
    const complaints: string[] = [];
    references.forEach((part, at) => {
      const beside = references[phiBlockFirst ? at - 1 : at + 1];
      if (isBlock(part)) balance.set(idOf(part), (balance.get(idOf(part)) ?? 0) + 1);
      else if (roleOf(part) === Role.Value) {
        if (!isBlock(beside)) complaints.push(`has no block for ${spell(state, idOf(part))}`);
        this.checkUse(phi, idOf(part), isBlock(beside) ? graph.positions.get(idOf(beside)) : undefined, Infinity);
      }
    });
    for (const source of graph.predecessors[node]) {
      const block = graph.blocks[source];
      const edges = phiPerEdge ? graph.targets[source].filter((target) => target === graph.blocks[node]).length : 1;
      const listed = balance.get(block) ?? 0;
      if (listed === 0) complaints.push(`has no value for the predecessor ${this.name(block)}`);
      else if (phiPerEdge && listed !== edges)
        complaints.push(
          `lists ${this.name(block)} ${listed === 1 ? 'once' : `${listed} times`} for ${edges === 1 ? 'one edge' : `${edges} edges`}`,
        );
      balance.delete(block);
    }
    for (const block of balance.keys())
      complaints.push(`lists ${this.name(block)}, which is no predecessor of block ${this.name(graph.blocks[node])}`);
    if (complaints.length > 0) this.report('phi-predecessors', phi, 0, complaints.slice(0, 3).join(' and '));
  }

  private report(
    code: FaultCode,
    { id, body }: Offender,
    subject: Id,
    complaint: string | Violation['message'],
    premises = NO_PREMISES,
  ): void {
    if (premises === NO_RULE) return;
    const message = (removedAt?: number): string => {
      const line = excerpt(printBody(body, this.name).split('\n', 1)[0], QUOTED_LENGTH);
      return `"${line}" ${typeof complaint === 'string' ? complaint : complaint(removedAt)}`;
    };
    this.found.set(`${code} ${id} ${subject}`, { code, line: id, subject, premises, message });
  }
}

type Offender = { readonly id: Id; readonly body: Body };

export function verify(state: State): Verification {
  const verifier = new Verifier(state);
  if (!state.traits.partial) verifier.run();
  return verifier;
}
