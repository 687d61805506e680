import { isElision, Omissions } from '../../../dumps/omissions.js';
import type { Complain } from '../../../dumps/parser.js';
import { Role } from '../../../ir/body.js';
import { cached } from '../../../ir/collections.js';
import { DEFAULT_TRAITS, type Traits } from '../../../ir/state.js';
import { NameKind, type Node, type Shapes, type Snapshot, SnapshotBuilder } from '../../../match/snapshot.js';
import type { Definitions } from '../definitions.js';
import type { Locator } from '../locations.js';
import { listDocument } from './document.js';
import { isBlock, type MachineTemplates, machineTemplates } from './line.js';
import { listDump } from './listing.js';

const IN_SSA: Traits = { ...DEFAULT_TRAITS, language: 'Machine IR', indent: '  ', phiBlockFirst: false };
/** SPIR-V's types and constants belong to the module, and stand anywhere in the function until it is emitted. */
const SPIRV: Traits = { ...IN_SSA, dominance: false };
/** x86's instruction selection uses a register for the base of position-independent code, which a later pass defines. */
const BEFORE_PIC_BASE: Traits = { ...IN_SSA, lateDefinitions: true };
const OUT_OF_SSA: Traits = { ...IN_SSA, ssa: false, dominance: false };
const INCOMPLETE: Traits = { ...OUT_OF_SSA, partial: true };

const nameKindOf = (name: string): NameKind => (isBlock(name) ? NameKind.Positional : NameKind.Real);

/** LLVM's own test, for a file that does not say: no virtual register is defined twice, or a part at a time. */
function looksLikeSsa(nodes: readonly Node[]): boolean {
  const defined = new Set<Node>();
  for (const { shape, references, kind } of nodes) {
    if (kind !== 'instruction' || !shape) continue;
    let at = 0;
    for (const [index, part] of shape.parts.entries()) {
      if (typeof part !== 'number') continue;
      const register = references[at++];
      if (part !== Role.Definition) continue;
      const after = shape.parts[index + 1];
      if (defined.has(register) || (typeof after === 'string' && after.startsWith('.'))) return false;
      defined.add(register);
    }
  }
  return true;
}

function awaitsPicBase(text: string): boolean {
  if (!text.includes('_nosp') || /MOVPC32r|_GLOBAL_OFFSET_TABLE_/.test(text)) return false;
  return /target-flags\(x86-(?:got|gotoff|gotntpoff|(?:[a-z-]+-)?pic-base[a-z-]*)\)|\$ebx = COPY %\d+:gr32_nosp/.test(
    text,
  );
}

/** Parses a function of Machine IR: a dump, or a document of a `.mir` file. */
export class MachineParser {
  private readonly templates = new Map<boolean, MachineTemplates>();

  constructor(
    private readonly shapes: Shapes,
    private readonly debugInfo: boolean,
    private readonly locator: Locator,
  ) {}

  parse(text: string, complain: Complain, definitions: Definitions | undefined): Snapshot {
    const omissions = new Omissions('Machine IR', complain);
    const listing = (text.startsWith('#') ? listDump : listDocument)(text, this.debugInfo, omissions);
    const { isOld } = listing;
    const templates = cached(this.templates, isOld, () => machineTemplates(isOld, this.shapes, this.debugInfo));
    const builder = new SnapshotBuilder(nameKindOf);
    const signature = {
      body: templates.preamble.parse(listing.preamble.join('\n'), builder),
      brief: { shape: this.shapes.of('', 'plain', [`machine code (${listing.properties})`]), references: [] },
      named: true,
    };
    const hasLocations = text.includes('debug-location');
    let isSpirv = false;
    for (const { header, instructions, comments } of listing.blocks) {
      const label = templates.header.parse(header, builder, true);
      builder.addBlock(label.references[0], label.shape, label.references);
      for (let at = 0; at < instructions.length; at++) {
        const line = instructions[at];
        const location = hasLocations ? this.locator.ofMachine(line, comments[at], definitions) : undefined;
        const { shape, references } = templates.instruction.parse(line, builder);
        if (shape.opcode !== '') builder.addInstruction(undefined, shape, references).location = location;
        else if (isElision(line)) omissions.elided();
        else omissions.unreadable(line);
        isSpirv ||= shape.opcode === 'OpFunction';
      }
    }
    for (const name of builder.duplicates) omissions.duplicate(name);
    const incomplete = omissions.reason;
    const inSsa = (): Traits => (isSpirv ? SPIRV : awaitsPicBase(text) ? BEFORE_PIC_BASE : IN_SSA);
    const whole = (listing.isSsa ?? looksLikeSsa(builder.nodes)) ? inSsa() : OUT_OF_SSA;
    const traits = incomplete ? INCOMPLETE : whole;
    return { traits, signature, blocks: builder.blocks, nodes: builder.nodes, incomplete };
  }
}
