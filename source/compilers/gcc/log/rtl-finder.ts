import type { Range } from '../../../dumps/dump-list.js';
import { INSTRUCTION } from '../rtl/listing.js';

/** At -O0, GCC 8's `outof_cfglayout` begins here, and leaves out the empty note that is linked before it. */
const FIRST_BLOCK = ' 2 [bb 2] NOTE_INSN_BASIC_BLOCK';
/** A line of `-slim`, or an instruction of `-fdump-unnumbered`. */
const OTHER_FORM = /^ *\d+: NOTE_INSN_BASIC_BLOCK|^\((?:note|insn)\S*#? ?#? /;

/**
 * Finds the function in a section of an RTL dump. Chatter quotes single instructions, and whole earlier states. The
 * result is the last run whose links hold from a PREV of 0 to a NEXT of 0, if nothing but comments follows it.
 */
export class RtlFinder {
  /** Whether the last line was part of an instruction, whose further lines are indented. */
  isInInstruction = false;
  /** Where a function first began, if one has. */
  firstLine: number | undefined;
  isUnreadable = false;
  private run: { start: number; end: number; line: number; next: string } | undefined;
  /** The comment that opens a block under `-blocks`, if no instruction has followed it yet. */
  private blockStart: number | undefined;

  get isOpen(): boolean {
    return this.run !== undefined && this.run.next !== '0';
  }

  get result(): (Range & { line: number }) | undefined {
    const { run } = this;
    return run?.next === '0' ? { start: run.start, end: run.end, line: run.line } : undefined;
  }

  /** False if the line at `at` begins no instruction. */
  takeInstruction(text: string, at: number, offset: number, line: number): boolean {
    INSTRUCTION.lastIndex = at;
    const found = INSTRUCTION.exec(text);
    if (!found) return false;
    const { 4: uid, 5: previous, 6: next } = found;
    const isFirst = previous === '0' || (!this.run && text.startsWith(FIRST_BLOCK, INSTRUCTION.lastIndex));
    if (isFirst) this.run = { start: this.blockStart ?? offset, end: offset, line, next };
    else if (this.run?.next === uid) this.run.next = next;
    else this.run = undefined;
    if (isFirst) this.firstLine ??= line;
    this.blockStart = undefined;
    this.isInInstruction = true;
    return true;
  }

  extend(end: number): void {
    if (this.run) this.run.end = end;
  }

  /** A comment, or an empty line. Those right after the last instruction list its block's edges. */
  takeComment(opensBlock: boolean, start: number, end: number): void {
    this.isInInstruction = false;
    if (opensBlock) this.blockStart = start;
    if (this.isOpen || (end > start && this.run?.end === start - 1)) this.extend(end);
  }

  /** Inside a run, such a line may be the text of an `asm`. After one, it shows that the run was only quoted. */
  takeOther(text: string, end: number): void {
    this.isUnreadable ||= this.firstLine === undefined && OTHER_FORM.test(text);
    this.isInInstruction &&= this.isOpen;
    this.blockStart = undefined;
    if (this.isOpen) this.extend(end);
    else this.run = undefined;
  }
}
