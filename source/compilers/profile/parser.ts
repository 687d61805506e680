/**
 * Turns a dump into a snapshot, by a profile's grammar. `line.ts` cuts each line into text and names, `outline.ts` groups
 * the lines, `scope.ts` says what each name means, and `roles.ts` what it is to its line.
 */

import { LineBuilder } from '../../dumps/line-builder.js';
import { LocationPool } from '../../dumps/location-pool.js';
import type { Complain, Parser } from '../../dumps/parser.js';
import { ASIDE_BREAK, type BodyKind, Flag, LINE_BREAK, passedValuesOf, Role } from '../../ir/body.js';
import { cached } from '../../ir/collections.js';
import { REGION } from '../../ir/regions.js';
import { DEFAULT_TRAITS, type HasRule, type Traits } from '../../ir/state.js';
import { NameKind, type Node, type OpenBody, type Shape, Shapes, type Snapshot } from '../../match/snapshot.js';
import { Globals } from './globals.js';
import { type Grammar, isLinesOnly } from './grammar.js';
import { isName, type Line } from './line.js';
import { checkFit, checkLabels, checkPhis } from './misfits.js';
import { type BlockOutline, labelOf, type Outline, Outliner, type Statement } from './outline.js';
import { isBlockFirst, pairPhi, type Use, usesIn } from './roles.js';
import { Scope } from './scope.js';

/** What `check` and the stepper call a first block that has no label. */
const ENTRY = 'entry';

const MISFIT = { ssa: false, dominance: false, whyUnchecked: 'dumps that the profile does not fit' };

/** A branch may pass values that it does not print, so it is held to its targets' parameters only if it lists each. */
const hasRule: HasRule = (body, rule) =>
  rule !== 'arguments' || passedValuesOf(body).every(({ values }) => values.length > 0) ? 'yes' : 'no';

/** The blanks that all instructions begin with. */
function commonIndent({ blocks }: Outline): string {
  let common: string | undefined;
  for (const { instructions } of blocks)
    for (const lines of instructions)
      for (const { indent } of lines) {
        common ??= indent;
        while (!indent.startsWith(common)) common = common.slice(0, -1);
      }
  return common ?? '';
}

/** The location that is in force after some lines. */
function locationBelow(lines: readonly Line[], above?: Line['location']): Line['location'] {
  const last = lines.findLast(({ isComment, location }) => isComment && location !== undefined);
  return last ? last.location : above;
}

/** Adds lines to a body. Indentation beyond `indent` is shown, but is never a change. */
function addLines(body: LineBuilder, lines: readonly Line[], uses: readonly Use[], indent: number): LineBuilder {
  let next = 0;
  let hasCode = false;
  for (const [row, line] of lines.entries()) {
    if (row > 0) body.add(hasCode && !line.isComment ? LINE_BREAK : ASIDE_BREAK);
    hasCode ||= !line.isComment;
    if (line.indent.length > indent) body.aside(line.indent.slice(indent));
    for (const piece of line.pieces) {
      if (!isName(piece)) body.add(piece);
      else if (uses[next]?.name !== piece) body.add(piece.sigil + piece.text);
      else {
        const { node, role, from } = uses[next++];
        if (from) body.refer(from, Role.ImpliedIncoming);
        body.refer(node, role, piece.sigil);
      }
    }
  }
  return body;
}

/** How a line was last read. Most lines are read the same way in the next dump. */
interface Reading {
  readonly shape: Shape;
  readonly indent: number;
  readonly uses: readonly Pick<Use, 'name' | 'role'>[];
}

/** What outlasts a dump. */
interface Tables {
  readonly shapes: Shapes;
  readonly locations: LocationPool;
  readonly readings: WeakMap<Line, Reading>;
}

/** Builds the snapshot of one dump. */
class DumpBuilder {
  private readonly indent: string;
  private phiBlockFirst: boolean | undefined;
  /** Set if a phi's operands have no known blocks, so that nothing says where they must be defined. */
  private hasUnpairedPhi = false;
  private hasBlockArguments = false;
  /** The arguments and block parameters. */
  private readonly parameters = new Set<Node>();

  constructor(
    private readonly grammar: Grammar,
    private readonly tables: Tables,
    private readonly outline: Outline,
    private readonly scope: Scope,
  ) {
    this.indent = commonIndent(outline);
  }

  build(): Snapshot {
    const { blocks, nodes } = this.scope.builder;
    const signature = this.signature();
    for (const [at, block] of this.outline.blocks.entries()) this.addBlock(block, this.outline.blocks[at + 1]);
    return { traits: this.traits(), signature, blocks, nodes, isRenumbered: this.grammar.namesLast === false };
  }

  private traits(): Traits {
    const { language, label, definition, ssa, ordered = true } = this.grammar;
    return {
      ...DEFAULT_TRAITS,
      language,
      sigil: this.scope.sigil ?? '',
      indent: this.indent,
      tabs: true,
      ssa: ssa && definition !== undefined,
      // A graph with neither blocks nor order has cycles.
      dominance: ssa && this.grammar.dominance !== false && !this.hasUnpairedPhi && (ordered || label !== undefined),
      ordered,
      phiBlockFirst: this.phiBlockFirst ?? this.endsInConstant(),
      phisAnywhere: true,
      ...(!ssa && { whyUnchecked: 'dumps for which the profile does not say "ssa": true' }),
      ...(ssa && !definition && { whyUnchecked: 'dumps for which the profile has no "definition"' }),
      ...(this.hasBlockArguments && { blockArguments: true, hasRule }),
      ...(isLinesOnly(this.grammar) && { linesOnly: true }),
    };
  }

  /** Whether a constant follows the last block of a phi, as in `phi @a 0, @b %x, @c 1`. */
  private endsInConstant(): boolean {
    const phi = this.outline.blocks.flatMap(({ instructions }) => instructions).find(([{ isPhi }]) => isPhi);
    const { pieces = [] } = phi?.at(0) ?? {};
    const last = pieces.findLastIndex((piece) => isName(piece) && phi && this.scope.meaningOf(piece, phi[0]));
    return pieces.slice(last + 1).some((piece) => isName(piece) || (typeof piece === 'string' && /\w/.test(piece)));
  }

  private signature(): Snapshot['signature'] {
    const { signature, head, tail } = this.outline;
    const { shapes } = this.tables;
    const uses = usesIn(signature, this.scope);
    const body = new LineBuilder();
    // Without a first line of its own, the function's name stands on that row.
    if (!head && signature.length > 0)
      body.add(signature.every(({ isComment }) => isComment) ? ASIDE_BREAK : LINE_BREAK);
    addLines(body, signature, uses, 0);
    if (tail !== undefined) body.add(REGION).add(tail);
    const brief = new LineBuilder();
    const parameters = uses.filter(({ role }) => role === Role.Definition);
    for (const [at, { node, name }] of parameters.entries()) {
      this.parameters.add(node);
      brief.add(at === 0 ? '(' : ', ').refer(node, Role.Definition, name.sigil);
    }
    if (parameters.length > 0) brief.add(')');
    return { body: body.finish(shapes), brief: brief.finish(shapes), named: head !== undefined };
  }

  private addBlock({ label, instructions }: BlockOutline, next: BlockOutline | undefined): void {
    const { grammar, scope } = this;
    const { builder } = scope;
    const uses = usesIn(label ?? [], scope);
    const own = uses.find(({ name }) => name.kind === 'label');
    // A second block of one name is a block of its own, which no edge reaches.
    if (own?.node.kind === 'block') own.node = builder.create(own.name.text);
    const block = own?.node ?? builder.create(ENTRY);
    if (!own) block.nameKind = NameKind.Positional;
    for (const use of uses) if (use.role === Role.Definition && use !== own) this.parameters.add(use.node);
    const header = label
      ? addLines(new LineBuilder(), label, uses, 0)
      : new LineBuilder().refer(block, Role.Definition).add(':');
    const endsWith = (ends: (line: Line) => boolean): boolean => instructions.some((lines) => lines.some(ends));
    // What stands before the first label leads to it, unless it branches.
    const falls = grammar.terminator
      ? !endsWith(({ isTerminator }) => isTerminator)
      : !label && !instructions.some((lines) => usesIn(lines, scope).some(({ role }) => role === Role.Successor));
    if (falls && next?.label) header.refer(scope.block(labelOf(next.label)).node, Role.ImpliedSuccessor);
    const { shape, references } = header.finish(this.tables.shapes, '', label ? 'plain' : 'unlabelled');
    builder.addBlock(block, shape, references);
    const predecessors = uses.filter(({ role }) => role === Role.Label).map(({ node }) => node);
    // A location on a line of its own, such as `.loc 1 7`, is that of the instructions below it in the block.
    let above = locationBelow(label ?? this.outline.signature);
    for (const lines of instructions) {
      const node = this.addInstruction(lines, predecessors);
      const own = lines.find(({ isComment, location }) => !isComment && location !== undefined);
      const location = own ? own.location : above;
      if (location) node.location = this.tables.locations.of(location);
      above = locationBelow(lines, above);
    }
  }

  private addInstruction(lines: Statement, predecessors: readonly Node[]): Node {
    const uses = usesIn(lines, this.scope);
    const isPhi = lines[0].isPhi && pairPhi(uses, predecessors);
    if (isPhi) this.phiBlockFirst ??= isBlockFirst(uses);
    else this.hasUnpairedPhi ||= lines[0].isPhi;
    this.hasBlockArguments ||= uses.some(({ role }) => role & Flag.Passed);
    const { shape, references } = this.bodyOf(lines, uses, isPhi ? 'phi' : 'plain');
    // In SSA form a line is its result. Otherwise several lines may define one variable.
    const { ssa, hasVariables } = this.grammar;
    const result = ssa && !hasVariables ? uses.find(({ role }) => role === Role.Definition)?.node : undefined;
    const isFirst = result?.kind === 'value' && !this.parameters.has(result);
    return this.scope.builder.addInstruction(isFirst ? result : undefined, shape, references);
  }

  private bodyOf(lines: Statement, uses: readonly Use[], kind: BodyKind): OpenBody {
    const { shapes, readings } = this.tables;
    const indent = this.indent.length;
    const [line] = lines;
    const isSimple = lines.length === 1 && !line.isPhi;
    const last = isSimple ? readings.get(line) : undefined;
    if (
      last?.indent === indent &&
      last.uses.length === uses.length &&
      last.uses.every(({ name, role }, at) => name === uses[at].name && role === uses[at].role)
    )
      return { shape: last.shape, references: uses.map(({ node }) => node) };
    const opcode = lines.find((each) => each.opcode !== '')?.opcode;
    const body = addLines(new LineBuilder(), lines, uses, indent).finish(shapes, opcode, kind, this.grammar.notation);
    if (isSimple)
      readings.set(line, { shape: body.shape, indent, uses: uses.map(({ name, role }) => ({ name, role })) });
    return body;
  }
}

/** What the parsers of all functions have in common. */
interface Shared {
  readonly outliner: Outliner;
  readonly globals: Globals;
}

const sharedByGrammar = new WeakMap<Grammar, Shared>();

export class GrammarParser implements Parser {
  private readonly shared: Shared;
  private readonly tables: Tables;
  /** Equal traits are one object, so that they are no event. */
  private readonly traits = new Map<string, Traits>();
  private fits: boolean | undefined;

  constructor(
    private readonly grammar: Grammar,
    shapes: Shapes = new Shapes(),
  ) {
    this.shared = cached(sharedByGrammar, grammar, () => {
      const outliner = new Outliner(grammar);
      return { outliner, globals: new Globals(outliner) };
    });
    this.tables = { shapes, locations: new LocationPool(), readings: new WeakMap() };
  }

  /** A name that a line of `definitions` defines is text in the function, and not an undefined value. */
  parse(text: string, complain: Complain, _offset?: number, definitions = ''): Snapshot {
    const outline = this.shared.outliner.outline(text, complain);
    const scope = new Scope(this.grammar, outline, this.shared.globals.namesIn(definitions));
    const snapshot = new DumpBuilder(this.grammar, this.tables, outline, scope).build();
    this.fits ??= checkLabels(this.grammar, outline, complain) && checkFit(this.grammar, snapshot, complain);
    const isTrusted = this.fits && (!snapshot.traits.dominance || checkPhis(this.grammar, outline, complain));
    const traits = isTrusted ? snapshot.traits : { ...snapshot.traits, ...MISFIT };
    return { ...snapshot, traits: cached(this.traits, JSON.stringify(traits), () => traits) };
  }
}
