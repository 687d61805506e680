/** Turns an RTL dump into a snapshot. An instruction keeps its uid from dump to dump, and a register its number. */

import { LineBuilder } from '../../../dumps/line-builder.js';
import { Omissions } from '../../../dumps/omissions.js';
import type { Complain } from '../../../dumps/parser.js';
import { Flag, link, Role } from '../../../ir/body.js';
import type { Location } from '../../../ir/location.js';
import { DEFAULT_TRAITS, type Traits } from '../../../ir/state.js';
import { NameKind, type Node, type OpenBody, type Snapshot, SnapshotBuilder } from '../../../match/snapshot.js';
import { addEdges } from '../edges.js';
import type { CompileFacts, Context } from '../log/facts.js';
import { ASM_LOCATION, branches, type Insn, listRtl, type RtlBlock, RtlFlow, uidOf } from './listing.js';

const RTL: Traits = { ...DEFAULT_TRAITS, language: 'RTL', sigil: '', indent: '  ', ssa: false, dominance: false };
const INCOMPLETE: Traits = { ...RTL, partial: true };
const DEBUG_NOTE = /NOTE_INSN_(?:VAR_LOCATION|BEGIN_STMT|INLINE_ENTRY|BLOCK_(?:BEG|END)|DELETED_DEBUG_LABEL)/;

const isDebug = ({ code, pattern }: Insn): boolean =>
  code === 'debug_insn' || (code === 'note' && DEBUG_NOTE.test(pattern));

/** GCC leaves this note in the place of an instruction that it has removed. */
const isDeleted = ({ code, pattern }: Insn): boolean => code === 'note' && pattern === ' NOTE_INSN_DELETED)';

/** Before GCC 7 the file has no quotes. The number of the pattern follows, or stands alone. */
const LOCATION = /^ (?:"(.*?)"|(?!-?\d+ [{(])(.+?)):(\d+)(?::(\d+))? /;

function locationOf({ rest }: Insn): Location | undefined {
  const [, quoted, bare, line, column = '0'] = LOCATION.exec(rest) ?? [];
  const file = quoted ?? bare;
  return file === undefined ? undefined : { file, line: Number(line), column: Number(column) };
}

const begin = ({ code, flags, links }: Insn): LineBuilder => new LineBuilder().text(`(${code}${flags}`).aside(links);

/** Parses the RTL dumps of one function. */
export class RtlParser {
  private readonly flow = new RtlFlow();

  constructor(
    private readonly name: string,
    private readonly context: Context,
  ) {}

  parse(text: string, complain: Complain): Snapshot {
    const { shapes, locations, facts, debugInfo } = this.context;
    const omissions = new Omissions('RTL', complain);
    const listed = listRtl(text, (line) => omissions.unreadable(line));
    const builder = new SnapshotBuilder(() => NameKind.Permanent);
    const numbered = (name: string, uid: string): Node =>
      Object.assign(builder.create(name), { nameKind: NameKind.Positional, uid });
    const blocks = new Map(listed.map((block) => [block.name, numbered(block.name || 'body', uidOf(block))]));
    const blockOf = (name: string): Node => blocks.get(name) as Node;
    const labels = new Map(
      listed.flatMap(({ name, head }) =>
        head.slice(0, -1).map(({ uid }) => [uid, { label: numbered(uid, uid), block: blockOf(name) }] as const),
      ),
    );
    const scope: Scope = { builder, labels, facts };
    const exits = this.flow.exitsOf(listed);
    listed.forEach((block, at) => {
      const header = this.header(block, blockOf(block.name), scope);
      addEdges(header, exits[at], blockOf);
      const { shape, references } = header.finish(shapes, '', block.name === '' ? 'unlabelled' : 'plain');
      builder.addBlock(blockOf(block.name), shape, references);
      for (const insn of block.insns) {
        if (isDeleted(insn) || (!debugInfo && isDebug(insn))) continue;
        const line = this.instruction(insn, scope);
        const location = locationOf(insn);
        const node = builder.addInstruction(builder.defining(`i${insn.uid}`), line.shape, line.references);
        node.location = location && locations.of(location);
      }
    });
    for (const name of builder.duplicates) omissions.duplicate(name);
    const plain = (words: string): OpenBody => new LineBuilder().text(words).finish(shapes);
    const signature = { body: plain(`;; Function ${this.name}`), brief: plain('RTL'), named: true };
    const incomplete = omissions.reason;
    const traits = incomplete ? INCOMPLETE : RTL;
    return { traits, signature, blocks: builder.blocks, nodes: builder.nodes, incomplete };
  }

  /** `[bb 4]`, with the block's `code_label` if it has one. The links and counts of both are left out. */
  private header({ head }: RtlBlock, block: Node, { labels }: Scope): LineBuilder {
    const line = new LineBuilder().text('[bb ').refer(block, Role.Definition).text(']');
    const label = labels.get(head[0]?.uid)?.label;
    if (label) line.text(' code_label ').refer(label, Role.Definition);
    return line.text(/ \("[^"]*"\)/.exec(head[0]?.pattern ?? '')?.[0] ?? '');
  }

  private instruction(insn: Insn, scope: Scope): OpenBody {
    const line = begin(insn);
    const kind = isDebug(insn) ? 'debug' : 'plain';
    if (insn.code === 'code_label') line.aside(insn.pattern);
    else writePattern(line, insn.pattern, scope, branches(insn) ? 'branch' : kind);
    return line.aside(insn.rest).finish(this.context.shapes, insn.code, kind);
  }
}

/** What the patterns of one dump refer to. */
interface Scope {
  readonly builder: SnapshotBuilder;
  /** The labels that begin blocks, by uid. */
  readonly labels: ReadonlyMap<string, { readonly label: Node; readonly block: Node }>;
  readonly facts: CompileFacts;
}

const TOKEN = new RegExp(
  [
    String.raw`(?<=\(symbol_ref\S* \(")(?<symbol>[^"\n]*)(?="\))`,
    String.raw`(?<!\(symbol_ref\S* )\("[\s\S]*?"\)`,
    // A hard register has a name after its number. Brackets say which variable it holds.
    String.raw`(?<reg>\(reg[/:]\S* )(?<number>\d+)(?: (?<hard>[^\s[()]+(?:\(\d\))?))?(?<holds>(?: \[(?:[^\n]*? |\d+)\])*)(?=\))`,
    String.raw`(?<=\(label_ref\S* )(?<label>\d+)`,
    // Never a change: memory attributes, the address of a declaration inside GCC, the line of an `asm`, a label's
    // number.
    String.raw`(?<aside> \[\d+ [^\n]*? A\d+(?: AS\d+)?\]| +<\w+(?:_decl|_cst|constructor) 0x[^\n]*?>(?=\)|\n)| (?<![[(] )0x[\da-f]{8,}(?!\])|${ASM_LOCATION}|(?<=_DELETED_LABEL) \d+)`,
  ].join('|'),
  'g',
);
/** GCC numbers these symbols through the whole source file, so `compare` must ignore the number. */
const NUMBERED = /\.(?:LC|LANCHOR)?\d+$/;
/** A register is written if it is the destination of a `set` or `clobber`, whole or in part. */
const WRITES = /\((?:set|clobber)\S* (?:\((?:subreg|strict_low_part|zero_extract)\S* )*$/;
/** Longer than any text that `WRITES` matches. */
const LOOK_BACK = 80;

/** Writes a pattern into `line`. In a `branch`, the labels are successors. */
function writePattern(line: LineBuilder, pattern: string, scope: Scope, kind: 'branch' | 'debug' | 'plain'): void {
  let copied = 0;
  for (const { 0: token, index, groups = {} } of pattern.matchAll(TOKEN)) {
    const { symbol, reg, number, hard, holds, label, aside } = groups;
    line.text(pattern.slice(copied, index));
    copied = index + token.length;
    if (reg !== undefined) {
      const writes = WRITES.test(pattern.slice(Math.max(0, index - LOOK_BACK), index));
      const role = kind === 'debug' ? Role.Mention : writes ? Role.Definition : Role.Value;
      line.text(hard === undefined ? reg : `${reg}${number} `);
      line.refer(scope.builder.named(hard ?? number), role).aside(holds);
    } else if (label !== undefined) {
      const target = scope.labels.get(label);
      // The label of a jump table is not always in the dump.
      if (target) line.refer(target.label, Role.Mention);
      else line.aside(label);
      if (target && kind === 'branch') line.refer(target.block, Role.Successor + Flag.Unprinted);
    } else if (symbol !== undefined && /^[^<\n]*<function_decl/.test(pattern.slice(copied, copied + LOOK_BACK))) {
      line.add(link(symbol, scope.facts.targetOf(symbol.replace(/^\*/, ''))));
    } else if (symbol !== undefined && NUMBERED.test(symbol)) {
      line.refer(scope.builder.named(symbol), Role.Mention);
    } else if (aside !== undefined) {
      line.aside(aside);
    } else {
      line.text(token);
    }
  }
  line.text(pattern.slice(copied));
}
