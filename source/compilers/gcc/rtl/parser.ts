import { Omissions } from '../../../dumps/omissions.js';
import type { Complain } from '../../../dumps/parser.js';
import { Role } from '../../../ir/body.js';
import type { Location } from '../../../ir/location.js';
import { DEFAULT_TRAITS, type Traits } from '../../../ir/state.js';
import { NameKind, type Node, type OpenBody, type Snapshot, SnapshotBuilder } from '../../../match/snapshot.js';
import type { Context } from '../context.js';
import { addEdges } from '../edges.js';
import { Line } from '../line.js';
import { branches, RtlFlow, uidOf } from './flow.js';
import { type Insn, listRtl, type RtlBlock } from './listing.js';
import { type Scope, writePattern } from './pattern.js';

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

const begin = ({ code, flags, links }: Insn): Line => new Line().text(`(${code}${flags}`).aside(links);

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
    const scope: Scope = { named: (name) => builder.named(name), labels, targetOf: (name) => facts.targetOf(name) };
    const exits = this.flow.exitsOf(listed);
    listed.forEach((block, at) => {
      const { implied, stated } = exits[at];
      const header = addEdges(
        this.header(block, blockOf(block.name), scope),
        implied.map(blockOf),
        stated.map(blockOf),
      );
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
    const plain = (words: string): OpenBody => new Line().text(words).finish(shapes, '');
    const { reason: incomplete } = omissions;
    return {
      traits: incomplete ? INCOMPLETE : RTL,
      signature: { body: plain(`;; Function ${this.name}`), brief: plain('RTL'), named: true },
      blocks: builder.blocks,
      nodes: builder.nodes,
      incomplete,
    };
  }

  /** `[bb 4]`, with the label that jumps know it by. The rest of their two lines is links and counts. */
  private header({ head }: RtlBlock, block: Node, { labels }: Scope): Line {
    const line = new Line().text('[bb ').refer(block, Role.Definition).text(']');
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
