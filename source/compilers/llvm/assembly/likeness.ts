/** How much a line of assembly looks like an instruction of Machine IR, by the words that they share on any target. */

/** What can be compared of an instruction or a line. All is in lower case. */
export interface Words {
  /** The opcode or the mnemonic, with only its letters and digits. */
  readonly operation: string;
  /** Registers, symbols and blocks. */
  readonly names: readonly string[];
  readonly numbers: readonly string[];
}

const SCORE = {
  /** `addl` for `ADD32rr`. It is absent for an alias, such as `cmp` for `SUBSWri`. */
  operation: 2,
  name: 2,
  /** A name that the instruction lacks, although others in the function spell it that way. */
  otherName: -2,
  /** A register with the same number in another spelling: `v0` for `$q0` or `$vgpr0`. */
  registerNumber: 1,
  number: 1,
};
/** A mnemonic's further letters may be a size or a condition, which the opcode spells in another way. */
const STEM_LENGTH = 3;

const WORD = /[a-z_][\w$]*|-?(?:0x[\da-f]+|\d+)/g;
/** What the assembly never shows: memory operands, masks, locations, flags, and the further results of calls. */
const UNPRINTED = / :: .*|<regmask[^>]*>|debug-\S+ !?\d+|\(tied-def \d+\)|target-flags\([^)]*\)/g;
const BLOCK = /%bb\.(\d+)|[.$l_]*bb\d+_(\d+)/g;

function wordsOf(operation: string, operands: string): Words {
  const all = [...new Set(operands.toLowerCase().replace(BLOCK, ' bb$1$2_').match(WORD))];
  const isName = (word: string): boolean => word >= '_';
  return {
    operation: operation.toLowerCase().replace(/[^a-z\d]/g, ''),
    // Mach-O puts `_` before each symbol.
    names: all.filter(isName).map((name) => name.replace(/^_+/, '')),
    numbers: all
      .filter((word) => !isName(word))
      .map((word) => (word.includes('x') ? `${Number.parseInt(word, 16)}` : word)),
  };
}

export const wordsOfInstruction = (opcode: string, text: string): Words => wordsOf(opcode, text.replace(UNPRINTED, ''));

export function wordsOfLine(code: string): Words {
  const [mnemonic] = code.split(/\s/, 1);
  return wordsOf(mnemonic, code.slice(mnemonic.length));
}

export const hasSameOperation = (instruction: Words, line: Words): boolean =>
  line.operation !== '' && instruction.operation.includes(line.operation.slice(0, STEM_LENGTH));

const registerNumber = (name: string): string | undefined => /^[a-z]+(\d+)$/.exec(name)?.[1];

/** `known` has the names of all the function's instructions. */
export function likeness(instruction: Words, line: Words, known: ReadonlySet<string>): number {
  let score = hasSameOperation(instruction, line) ? SCORE.operation : 0;
  for (const name of line.names) {
    if (instruction.names.includes(name)) {
      score += SCORE.name;
      continue;
    }
    const number = registerNumber(name);
    if (number && instruction.names.some((other) => other.endsWith(number) && registerNumber(other) === number))
      score += SCORE.registerNumber;
    else if (known.has(name)) score += SCORE.otherName;
  }
  for (const number of line.numbers) if (instruction.numbers.includes(number)) score += SCORE.number;
  return score;
}
