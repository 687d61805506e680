/**
 * Ties lines of assembly to the instructions of the function's last Machine IR. LLVM prints no such link, but it marks
 * where each block begins, and keeps the order within one. What is left to find is which instructions print no line or
 * several, and `align.ts` does that by how much lines and instructions look alike.
 */
import type { InstructionId } from '../../../ir/names.js';
import { namingOf, printBody } from '../../../ir/print.js';
import { type Block, blocksOf, type Instruction, nameOf, type State } from '../../../ir/state.js';
import { opcodeOf } from '../machine-ir/line.js';
import { alignBlock } from './align.js';
import { hasSameOperation, likeness, type Words, wordsOfInstruction, wordsOfLine } from './likeness.js';
import type { PrintedLine } from './text.js';

export interface Tie {
  readonly instruction: Instruction;
  readonly isGuess: boolean;
}

/** The opcodes that all targets share and that print no instruction, and those for Windows' unwind tables. */
const SILENT =
  /^(?:DBG_\w+|CFI_INSTRUCTION|KILL|IMPLICIT_DEF|(?:EH|GC|ANNOTATION)_LABEL|BUNDLE|LIFETIME_\w+|PSEUDO_PROBE|ARITH_FENCE|(?:Int_)?MEMBARRIER|FAKE_USE|LOCAL_ESCAPE|JUMP_TABLE_DEBUG_INFO|SEH_\w+)$/i;

const COST = {
  /** Of printing nothing, or a further line, for an opcode that may be a pseudo-instruction. */
  irregular: 3,
  /** The same for one that is named like a mnemonic of its block, and so is probably a real instruction. */
  irregularIfReal: 6,
  /** A line from no instruction, such as padding. It is hardly dearer than a further line, which thus needs evidence. */
  unowned: 4,
};
/** An `asm` statement and its text belong together, whatever else has to give way. */
const INLINE_ASM_LIKENESS = 50;
/** A tie is certain if any other would lose this much, which is more than one shared word gives. */
const CERTAIN_LEAD = 3;
/** An instruction without a line may print a directive, and others like it may have taken lines that share their words. */
const CERTAIN_LEAD_BESIDE_SILENCE = 7;

/** An instruction that may print, or one row of a bundle. */
interface Printer {
  readonly instruction: Instruction;
  readonly words: Words;
  readonly isInlineAsm: boolean;
}

/** A line that is an instruction, or all the lines of an `asm` statement, which has no `words`. */
interface Item {
  readonly lines: number[];
  readonly words: Words | undefined;
}

/** The stretch from one block that the assembly marks to the next. */
interface Stretch {
  readonly printers: Printer[];
  readonly items: Item[];
}

function printersOf({ instructions }: Block, state: State): Printer[] {
  return instructions.flatMap((instruction) => {
    const text = printBody(instruction.body, namingOf(state));
    const rows = text.split('\n').flatMap((row) => opcodeOf(row).opcode ?? []);
    // A target may reorder the rows of a bundle, so each has the operands of all.
    return rows
      .filter((opcode) => !SILENT.test(opcode))
      .map((opcode) => ({
        instruction,
        words: wordsOfInstruction(opcode, text),
        isInlineAsm: opcode.startsWith('INLINEASM'),
      }));
  });
}

function stretchesOf(lines: readonly PrintedLine[], state: State): Stretch[] {
  const marked = new Set(lines.map(({ block }) => block));
  const stretches: Stretch[] = [{ printers: [], items: [] }];
  const byBlock = new Map<string | undefined, Stretch>();
  blocksOf(state).forEach((block, at) => {
    const name = nameOf(state, block.id);
    // What is printed before the first block, such as padding, may be that block's doing.
    if (at > 0 && marked.has(name)) stretches.push({ printers: [], items: [] });
    const stretch = stretches[stretches.length - 1];
    byBlock.set(name, stretch);
    for (const printer of printersOf(block, state)) stretch.printers.push(printer);
  });
  let items: Item[] = stretches[0].items;
  lines.forEach(({ block, kind, code, inlineAsm }, at) => {
    if (block !== undefined) items = byBlock.get(block)?.items ?? [];
    if (inlineAsm === undefined) {
      if (kind === 'instruction') items.push({ lines: [at], words: wordsOfLine(code) });
    } else if (lines[at - 1]?.inlineAsm === inlineAsm) items.at(-1)?.lines.push(at);
    else items.push({ lines: [at], words: undefined });
  });
  return stretches;
}

/** For each line, its instruction, if it is code and one was found. `state` is of Machine IR. */
export function tieLines(lines: readonly PrintedLine[], state: State): (Tie | undefined)[] {
  const ties = new Array<Tie | undefined>(lines.length);
  const stretches = stretchesOf(lines, state);
  const known = new Set(stretches.flatMap(({ printers }) => printers.flatMap(({ words }) => words.names)));
  for (const { printers, items } of stretches) {
    const score = (printer: number, item: number): number => {
      const [{ isInlineAsm, words: own }, { words }] = [printers[printer], items[item]];
      if (words) return isInlineAsm ? 0 : likeness(own, words, known);
      return isInlineAsm ? INLINE_ASM_LIKENESS : -Infinity;
    };
    const mnemonics = [...new Map(items.flatMap(({ words }) => (words ? [[words.operation, words]] : []))).values()];
    const owners = alignBlock({
      instructions: printers.length,
      lines: items.length,
      likeness: score,
      irregularity: (at) =>
        mnemonics.some((line) => hasSameOperation(printers[at].words, line)) ? COST.irregularIfReal : COST.irregular,
      unowned: COST.unowned,
      groupOf: (at): InstructionId => printers[at].instruction.id,
    });
    const owning = new Set(owners.map((owner) => owner && printers[owner.instruction].instruction));
    const needed = printers.every(({ instruction }) => owning.has(instruction))
      ? CERTAIN_LEAD
      : CERTAIN_LEAD_BESIDE_SILENCE;
    owners.forEach((owner, at) => {
      if (!owner) return;
      const isGuess = owner.lead < needed || score(owner.instruction, at) < 0;
      for (const line of items[at].lines)
        ties[line] = { instruction: printers[owner.instruction].instruction, isGuess };
    });
  }
  return ties;
}
