import { LineBuilder } from '../../dumps/line-builder.js';
import type { Complain, Parser } from '../../dumps/parser.js';
import { aside, link, type Part, Role } from '../../ir/body.js';
import { excerpt } from '../../ir/problems.js';
import { DEFAULT_TRAITS, type Traits } from '../../ir/state.js';
import { NameKind, type OpenBody, Shapes, type Snapshot, SnapshotBuilder } from '../../match/snapshot.js';
import { Locator, type SourcePositions } from './locations.js';

/** The offsets of the first dumps after `schedule` and after `regalloc`. Each changes the rules of the IR. */
export interface Milestones {
  schedule: number;
  regalloc: number;
}

/** Null for an unreachable block that a dump file leaves out. What a phi takes from it may be left out too. */
type Predecessor = string | null;

const UNORDERED: Traits = {
  ...DEFAULT_TRAITS,
  language: 'Go SSA',
  sigil: '',
  indent: '  ',
  ordered: false,
  terminators: true,
  phiPerEdge: true,
};
const SCHEDULED: Traits = { ...UNORDERED, ordered: true };
/** After register allocation an operand stands for a register, and any value in that register will do. */
const ALLOCATED: Traits = { ...SCHEDULED, dominance: false };

//   b2: <- b1 b4 DEAD
const BLOCK = /^ {2}(b\d+):((?: <-(?: b\d+)*)?(?: DEAD)?)\s*$/;
//     (-5) v11 = Phi <int> v9 v30 : AX tmp=CX (s[int]) DEAD          Older releases print no position.
const VALUE = /^(\([-+]?([\d?]+)\) )?(v\d+) = (\S+)(.*?)( DEAD)?$/;
const OPERANDS = /[>}\]]((?: (?:v\d+|nil))+)(?= : | tmp=| \(|$)/;
//     If v13 -> b3 b5 (likely)
const CONTROL = /^((?: v\d+)*)(?: ->((?: b\d+)+))?( \((?:un)?likely\))?$/;
/** `{AuxCall{main.f}}`; with no package it is what `GOSSAFUNC` calls the function. */
const CALLEE = /AuxCall\{((?:[\w./%-]*?\/)?[\w%-]*\.([^{}]+))\}/;

/**
 * Parses the dumps of one Go function. Go reuses the numbers of dead values, even inside one pass. The matcher tells a
 * reused number from a value rewritten in place by source line, block, operands and users.
 */
export class GoParser implements Parser {
  private locator: Locator | undefined;

  constructor(
    private readonly name: string,
    private readonly milestones: Milestones,
    private readonly positions: SourcePositions,
    private readonly shapes: Shapes = new Shapes(),
  ) {}

  parse(text: string, complain: Complain, offset: number): Snapshot {
    this.locator ??= new Locator(this.positions, text);
    const builder = new SnapshotBuilder(() => NameKind.Recycled);
    const [header, ...lines] = withEntryFirst(text).split('\n');
    const printed = blocksOf(text);
    let predecessors: Predecessor[] = [];
    for (const line of lines) {
      const block = BLOCK.exec(line);
      if (block) {
        const node = builder.defining(block[1]);
        // The list of predecessors follows from the edges, so it is shown but is no change of its own.
        builder.addBlock(node, this.shapes.of('', 'plain', [Role.Definition, ':', aside(block[2])]), [node]);
        predecessors = (block[2].match(/b\d+/g) ?? []).map((name) => (printed.has(name) ? name : null));
      } else if (!/^(?:name |dependency cycle!|\s*$)/.test(line)) {
        const trimmed = line.trim();
        const read =
          builder.blocks.length > 0 &&
          (this.value(trimmed, predecessors, builder) || this.control(trimmed, printed, builder));
        if (!read) complain('unreadable-line', `a dump has a line that is not Go SSA, left out: "${excerpt(trimmed)}"`);
      }
    }
    for (const name of builder.duplicates) complain('duplicate-name', `a dump defines ${name} twice`);
    const plain = (words: string): OpenBody => new LineBuilder().add(words.trimEnd()).finish(this.shapes);
    const signature = { body: plain(header), brief: plain(header.slice(this.name.length + 1)), named: true };
    const { schedule, regalloc } = this.milestones;
    const traits = offset >= regalloc ? ALLOCATED : offset >= schedule ? SCHEDULED : UNORDERED;
    return { traits, signature, blocks: builder.blocks, nodes: builder.nodes };
  }

  private value(line: string, predecessors: readonly Predecessor[], builder: SnapshotBuilder): boolean {
    const found = VALUE.exec(line);
    if (!found) return false;
    const [, position = '', sourceLine, name, opcode, rest, dead = ''] = found;
    const masked = rest.replace(/".*"/, (quoted) => '_'.repeat(quoted.length));
    const operands = OPERANDS.exec(masked);
    const split = operands ? operands.index + 1 : rest.length;
    const node = builder.defining(name);
    const text = new LineBuilder().aside(position).refer(node, Role.Definition);
    for (const part of withCallee(` = ${opcode}${rest.slice(0, split)}`)) text.add(part);
    (operands?.[1].slice(1).split(' ') ?? []).forEach((operand, at) => {
      const predecessor = opcode === 'Phi' ? predecessors[at] : undefined;
      text.add(' ');
      if (predecessor) text.refer(builder.named(predecessor), Role.ImpliedIncoming);
      if (predecessor === null) text.add(operand);
      else text.refer(builder.named(operand), Role.Value);
    });
    text.add(rest.slice(split + (operands?.[1].length ?? 0))).aside(dead);
    const { shape, references } = text.finish(this.shapes, opcode, opcode === 'Phi' ? 'phi' : 'plain');
    builder.addInstruction(node, shape, references);
    node.origin = sourceLine === '?' ? undefined : sourceLine;
    if (/^\d+$/.test(sourceLine ?? '')) node.location = this.locator?.at(Number(sourceLine));
    return true;
  }

  private control(line: string, printed: ReadonlySet<string>, builder: SnapshotBuilder): boolean {
    // The kind of block, with its aux value in braces or brackets.
    const kind = /^[A-Z]\w*/.exec(line)?.[0] ?? '';
    const head = line.slice(0, Math.max(kind.length, line.lastIndexOf('}') + 1, line.lastIndexOf(']') + 1));
    const found = kind && /^(?: [{[]|$)/.test(head.slice(kind.length)) && CONTROL.exec(line.slice(head.length));
    if (!found) return false;
    const [, controls, successors = '', likelihood = ''] = found;
    const text = new LineBuilder().add(head);
    const list = (names: string, role: Role): void => {
      for (const name of names.split(' ').slice(1)) text.refer(builder.named(name), role, ' ');
    };
    list(controls, Role.Value);
    if (successors !== '') text.add(' ->');
    // `First` never takes its second edge, and a dump file leaves out a block that only that leads to.
    const [, taken, untaken] = successors.split(' ');
    const isLeftOut = kind === 'First' && untaken !== undefined && !printed.has(untaken);
    list(isLeftOut ? ` ${taken}` : successors, Role.Successor);
    if (isLeftOut) text.add(` ${untaken}`);
    const { shape, references } = text.add(likelihood).finish(this.shapes, kind, 'terminator');
    builder.addInstruction(undefined, shape, references);
    return true;
  }
}

/**
 * Moves the entry block, the one live block with no predecessors, to the front. When `fuse` merges the entry into its
 * successor, the new entry keeps its place in Go's list until `layout`.
 */
function withEntryFirst(text: string): string {
  const first = text.search(/^ {2}b\d+:/m);
  const entry = /^ {2}b\d+: *(?:\n {4}.*)*\n/m.exec(`${text}\n`);
  if (!entry || entry.index === first) return text;
  const end = entry.index + entry[0].length;
  return text.slice(0, first) + entry[0] + text.slice(first, entry.index) + text.slice(end);
}

function withCallee(text: string): Part[] {
  const call = text.includes('AuxCall{') ? CALLEE.exec(text.slice(0, 2000)) : null;
  if (!call) return [text];
  const start = call.index + 'AuxCall{'.length;
  return [text.slice(0, start), link(call[1], call[2]), text.slice(start + call[1].length)];
}

export const blocksOf = (text: string): Set<string> =>
  new Set(text.match(/^ {2}b\d+(?=:)/gm)?.map((header) => header.trim()));

const EDGES = /(?:<-|->)(?: b\d+)+/g;
/** A dump file leaves out unreachable blocks, though it names them as predecessors, and second after `First`. */
export const EDGES_OUT = /(?<=First )-> b\d+|->(?: b\d+)+/g;

/** Whether a dump ends with the last line of a block, and holds every block that its `edges` name. */
export function hasAllBlocks(text: string, edges: RegExp = EDGES): boolean {
  const blocks = blocksOf(text);
  const neighbours = text.match(edges)?.flatMap((list) => list.split(' ').slice(1)) ?? [];
  const lastLine = text.slice(text.trimEnd().lastIndexOf('\n') + 1);
  return /^ {4}[A-Z]/.test(lastLine) && neighbours.every((block) => blocks.has(block));
}
