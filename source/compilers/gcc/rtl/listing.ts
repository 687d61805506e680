/** Splits the text of an RTL function into blocks and instructions, and finds the edges that no jump names. */
import { endOfBrackets } from '../../../dumps/text.js';
import { type Exits, SuccessorList, splitExits } from '../edges.js';

/** The code of an instruction, its flags and mode, and its own uid with those of its neighbours. */
export const INSTRUCTION =
  /\(((?:jump_|call_|debug_)?insn|code_label|note|barrier|jump_table_data)((?:\/\w)*)(:\w+)? (\d+) (\d+) (\d+)/y;

export interface Insn {
  readonly code: string;
  readonly flags: string;
  /** The mode, the uids and the block, which follow the flags. */
  readonly links: string;
  readonly uid: string;
  /** The RTL expression; for a label or a note, all the rest of its text. */
  readonly pattern: string;
  /** Its location, the name of its pattern and its notes, on one line. */
  readonly rest: string;
}

export interface RtlBlock {
  /** Empty for the one block that stands for a function with none. */
  readonly name: string;
  /** Its label, if it has one, and the note that begins it. */
  readonly head: readonly Insn[];
  readonly insns: Insn[];
  /** With `-blocks`, until GCC frees the graph. */
  readonly successors: string[] | undefined;
  /** The block in `; pc falls through to BB 7`, which GCC prints when that is not the next block. */
  fallsTo?: string;
  hasBarrier: boolean;
}

/** The file and line of an `asm`, with no quotes. */
export const ASM_LOCATION = String.raw`(?<=\]|"\)) (?!\(")\S[^\n]*?:\d+(?=\))`;
/**
 * Matches parentheses, and skips what may hold unbalanced ones: strings, which lie unescaped between `("` and `")`,
 * memory attributes, declarations and paths.
 */
const NESTING = new RegExp(
  String.raw`\("[\s\S]*?"\)|\[\d+ [^\n]*?(?: A\d+)(?: AS\d+)?\]|<\w+_decl 0x[^\n]*?>(?=\)|\n)|${ASM_LOCATION}|[()]`,
  'g',
);
const FALLS_TO = /\n +; pc falls through to BB (\d+)\s*$/;

function readInsn(text: string): Insn | undefined {
  INSTRUCTION.lastIndex = 0;
  const [head, code, flags, , uid] = INSTRUCTION.exec(text) ?? [];
  if (head === undefined) return undefined;
  const isCode = code.endsWith('insn') || code === 'jump_table_data';
  const block = isCode || code === 'note' ? (/^ \d+(?= )/.exec(text.slice(head.length))?.[0] ?? '') : '';
  const start = head.length + block.length;
  const end = isCode ? endOfBrackets(text, start, NESTING) : text.length;
  if (end === undefined || !text.endsWith(')')) return undefined;
  const links = text.slice(1 + code.length + flags.length, start);
  return { code, flags, links, uid, pattern: text.slice(start, end), rest: text.slice(end).replace(/\s+/g, ' ') };
}

/** Instructions, and the comments between them. The text of an `asm` may begin a line with anything. */
function* entriesOf(text: string): Generator<string> {
  let entry = '';
  for (const line of text.split('\n').map((each) => each.trimEnd())) {
    INSTRUCTION.lastIndex = 0;
    const isComment = entry.startsWith(';;');
    const isInString = !isComment && entry.lastIndexOf('("') > entry.lastIndexOf('")');
    if (isComment || (!isInString && (line.startsWith(';;') || INSTRUCTION.test(line)))) {
      if (entry !== '') yield entry.trimEnd();
      entry = line;
    } else entry = entry === '' ? line : `${entry}\n${line}`;
  }
  if (entry !== '') yield entry.trimEnd();
}

/** Instructions before the first block are put into it. Those between two blocks go to the earlier one. */
export function listRtl(text: string, unreadable: (line: string) => void): RtlBlock[] {
  const blocks: RtlBlock[] = [];
  const list = new SuccessorList();
  const early: Insn[] = [];
  let isListed = false;
  for (const entry of entriesOf(text)) {
    const last = blocks.at(-1);
    if (entry.startsWith(';;')) {
      isListed ||= entry.startsWith(';; basic block ');
      list.read(entry, last?.successors ?? []);
      continue;
    }
    const fall = FALLS_TO.exec(entry);
    const insn = readInsn(fall ? entry.slice(0, fall.index) : entry);
    const name = insn?.code === 'note' ? /^ \[bb (\d+)\] NOTE_INSN_BASIC_BLOCK/.exec(insn.pattern)?.[1] : undefined;
    const insns = last?.insns ?? early;
    if (!insn) {
      unreadable(entry);
    } else if (name !== undefined) {
      const head = [...(insns.at(-1)?.code === 'code_label' ? insns.splice(-1) : []), insn];
      blocks.push({ name, head, insns: early.splice(0), successors: isListed ? [] : undefined, hasBarrier: false });
    } else if (insn.code !== 'barrier') {
      insns.push(insn);
    } else if (last) {
      last.hasBarrier = true;
    }
    if (fall && blocks.length > 0) blocks[blocks.length - 1].fallsTo = fall[1];
  }
  if (early.length > 0) blocks.push({ name: '', head: [], insns: early, successors: undefined, hasBarrier: false });
  return blocks;
}

/** A delay slot puts a jump inside another instruction. */
export const branches = ({ code, pattern }: Insn): boolean =>
  code === 'jump_insn' || code === 'jump_table_data' || pattern.includes('(jump_insn');

/** Whether control never falls through an instruction. In cfglayout mode there are no barriers to show it. */
function stops({ code, flags, pattern, rest }: Insn): boolean {
  // ARM's jump through a table chooses between that and the default, so neither of its arms is `(pc)`.
  if (code === 'jump_insn') return !/\(if_then_else[\s\S]*\(pc\)|\(asm_operands/.test(pattern);
  if (code === 'call_insn') return flags.includes('/j') || rest.includes('REG_NORETURN');
  return /^ \(trap_if \(const_int 1 /.test(pattern);
}

/** A block is identified across dumps by the uid of its `NOTE_INSN_BASIC_BLOCK`. */
export const uidOf = ({ head }: RtlBlock): string => head.at(-1)?.uid ?? '';

export class RtlFlow {
  /** The edges that the last dump with lists had, by the blocks' uids. GCC lists none for the last few passes. */
  private listed: Map<string, string[]> | undefined;

  exitsOf(blocks: readonly RtlBlock[]): Exits[] {
    const labels = new Map(blocks.map(({ head, name }) => [head[0]?.uid, name]));
    const byUid = new Map(blocks.map((block) => [uidOf(block), block.name]));
    const positions = new Map<string, number>();
    for (const { name } of blocks) positions.set(name, positions.size);
    const exits = blocks.map((block, at): Exits => {
      const next = blocks[at + 1]?.name;
      const jumps = block.insns
        .filter(branches)
        .flatMap(({ pattern }) => [...pattern.matchAll(/\(label_ref\S* (\d+)/g)]);
      const named = new Set(jumps.map(([, uid]) => labels.get(uid)));
      const last = block.insns.findLast(({ code }) => code.endsWith('insn') && code !== 'debug_insn');
      const mayFall = next !== undefined && !block.hasBarrier && !(last && stops(last));
      const carried = this.listed?.get(uidOf(block))?.flatMap((uid) => byUid.get(uid) ?? []) ?? [];
      const guessed = [...carried, ...(block.fallsTo ? [block.fallsTo] : mayFall ? [next] : [])];
      const others = [...new Set(block.successors ?? guessed)].filter(
        (target) => !named.has(target) && positions.has(target),
      );
      return splitExits(others, mayFall ? next : undefined, positions);
    });
    if (blocks[0]?.successors) {
      const uidsOf = ({ stated }: Exits): string[] =>
        stated.map((name) => uidOf(blocks[positions.get(name) as number]));
      this.listed = new Map(blocks.map((block, at) => [uidOf(block), uidsOf(exits[at])]));
    }
    return exits;
  }
}
