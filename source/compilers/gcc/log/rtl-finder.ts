import type { Range } from '../../../dumps/dump-list.js';
import { INSTRUCTION } from '../rtl/listing.js';

/** At -O0, GCC 8's `outof_cfglayout` begins here, and leaves out the empty note that is linked before it. */
const FIRST_BLOCK = ' 2 [bb 2] NOTE_INSN_BASIC_BLOCK';
/** A line of `-slim`, or an instruction of `-fdump-unnumbered`. */
const OTHER_FORM = /^ *\d+: NOTE_INSN_BASIC_BLOCK|^\((?:note|insn)\S*#? ?#? /;

/**
 * Finds the function in a section of an RTL dump, where the chatter also quotes single instructions and whole earlier
 * states. Each instruction names its neighbours: `(insn UID PREV NEXT ...`. The function is the last unbroken chain
 * from a PREV of 0 to a NEXT of 0, provided that only comments follow it.
 */
export class RtlFinder {
  /** Whether the last line was part of an instruction, whose further lines are indented. */
  isInInstruction = false;
  /** The line at which the first chain began. */
  firstLine: number | undefined;
  /** Whether the section is in the form of `-slim` or `-fdump-unnumbered`. */
  isUnreadable = false;
  private chain: { start: number; end: number; line: number; next: string } | undefined;
  /** The comment that opens a block under `-blocks`, if no instruction has followed it yet. */
  private blockStart: number | undefined;

  get isOpen(): boolean {
    return this.chain !== undefined && this.chain.next !== '0';
  }

  get result(): (Range & { line: number }) | undefined {
    const { chain } = this;
    return chain?.next === '0' ? { start: chain.start, end: chain.end, line: chain.line } : undefined;
  }

  /** False if the line at `at` begins no instruction. */
  takeInstruction(text: string, at: number, offset: number, line: number): boolean {
    INSTRUCTION.lastIndex = at;
    const found = INSTRUCTION.exec(text);
    if (!found) return false;
    const { 4: uid, 5: previous, 6: next } = found;
    const isFirst = previous === '0' || (!this.chain && text.startsWith(FIRST_BLOCK, INSTRUCTION.lastIndex));
    if (isFirst) this.chain = { start: this.blockStart ?? offset, end: offset, line, next };
    else if (this.chain?.next === uid) this.chain.next = next;
    else this.chain = undefined;
    if (isFirst) this.firstLine ??= line;
    this.blockStart = undefined;
    this.isInInstruction = true;
    return true;
  }

  extend(end: number): void {
    if (this.chain) this.chain.end = end;
  }

  /** Takes a comment or an empty line. Comments right after the last instruction list its block's edges. */
  takeComment(opensBlock: boolean, start: number, end: number): void {
    this.isInInstruction = false;
    if (opensBlock) this.blockStart = start;
    if (this.isOpen || (end > start && this.chain?.end === start - 1)) this.extend(end);
  }

  /** Inside a chain, other text may be an `asm` template. After a chain, it shows that the chain was only quoted. */
  takeOther(text: string, end: number): void {
    this.isUnreadable ||= this.firstLine === undefined && OTHER_FORM.test(text);
    this.isInInstruction &&= this.isOpen;
    this.blockStart = undefined;
    if (this.isOpen) this.extend(end);
    else this.chain = undefined;
  }
}
