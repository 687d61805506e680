/** Cuts the text of an RTL function into blocks and instructions. */
import { SuccessorList } from '../edges.js';
import { INSTRUCTION } from '../log/rtl-run.js';

export interface Insn {
  readonly code: string;
  readonly flags: string;
  /** The mode, the uids and the block, which follow the flags. */
  readonly links: string;
  readonly uid: string;
  /** What it does; for a label or a note, all that it says. */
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
  /** Where a plain dump says that it goes on with another block than the next. */
  fallsTo?: string;
  hasBarrier: boolean;
}

/** The file and line of an `asm`, with no quotes. */
export const ASM_LOCATION = String.raw`(?<=\]|"\)) (?!\(")\S[^\n]*?:\d+(?=\))`;
/** Strings are printed as they are, but always between `("` and `")`. Brackets that say something of memory hold any text. */
const NESTING = new RegExp(
  String.raw`\("[\s\S]*?"\)|\[\d+ [^\n]*?(?: A\d+)(?: AS\d+)?\]|<\w+_decl 0x[^\n]*?>(?=\)|\n)|${ASM_LOCATION}|[()]`,
  'g',
);
const FALLS_TO = /\n +; pc falls through to BB (\d+)\s*$/;

/** Where the expression ends that begins at `start`; -1 if it does not. */
function endOfExpression(text: string, start: number): number {
  NESTING.lastIndex = start;
  for (let depth = 0, found = NESTING.exec(text); found; found = NESTING.exec(text)) {
    depth += found[0] === '(' ? 1 : found[0] === ')' ? -1 : 0;
    if (depth === 0) return NESTING.lastIndex;
  }
  return -1;
}

function readInsn(text: string): Insn | undefined {
  INSTRUCTION.lastIndex = 0;
  const [head, code, flags, , uid] = INSTRUCTION.exec(text) ?? [];
  if (head === undefined) return undefined;
  const isCode = code.endsWith('insn') || code === 'jump_table_data';
  const block = isCode || code === 'note' ? (/^ \d+(?= )/.exec(text.slice(head.length))?.[0] ?? '') : '';
  const start = head.length + block.length;
  const end = isCode ? endOfExpression(text, start) : text.length;
  if (end < 0 || !text.endsWith(')')) return undefined;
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

/** What lies before the first block is put in it, and what lies between two in the earlier. */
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
