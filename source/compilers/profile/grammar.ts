/**
 * The part of a profile that says how to read the lines of one dump. Its patterns are JavaScript regular expressions,
 * and each is tried on one whole line. What a pattern finds is its first group that took part, or else the whole match.
 * With none of them, every line is an instruction that defines and uses nothing.
 */
export interface Grammar {
  /** What to call the language. Two dumps in different languages have nothing in common. */
  readonly language: string;
  /** For a language that is printed in several ways. Between two, a line changes only in its opcode and references. */
  readonly notation?: string;
  /** The first line of a function, and its last. The scanner finds functions by the same two patterns. */
  readonly function?: RegExp;
  readonly end?: RegExp;
  /** A line that begins a block. It finds the block's name. */
  readonly label?: RegExp;
  /** Finds each value that an instruction defines. */
  readonly definition?: RegExp;
  /**
   * Finds each value that the function's first line or a label defines. By default, that is every value that they name.
   * Arguments may also have lines of their own, before the first label.
   */
  readonly parameter?: RegExp;
  /** Finds each value or block that a line uses. */
  readonly reference?: RegExp;
  /** Finds the part of an instruction in which `reference` applies. */
  readonly operands?: RegExp;
  /** Finds each block that a line names, where blocks are not spelled as values are. `reference` then finds values. */
  readonly blockReference?: RegExp;
  /** Finds each function that a line names. */
  readonly callee?: RegExp;
  /** Names that the function need not define, such as keywords and globals. If it does not, they are text. */
  readonly external?: RegExp;
  /** A line whose references to blocks are edges. By default, any instruction but a phi. */
  readonly jump?: RegExp;
  /** A line that control never runs past. If this is given, a block with no such line falls through to the next. */
  readonly terminator?: RegExp;
  /** A line that is a phi. */
  readonly phi?: RegExp;
  /** Finds each operand of a phi, constants too. The n-th comes from the n-th block that the phi, or else its label, names. */
  readonly phiOperand?: RegExp;
  /** A line that is the rest of the one before it. */
  readonly continuation?: RegExp;
  /** Finds an instruction's opcode. By default it is the first word after the results. */
  readonly opcode?: RegExp;
  /** An instruction's place in the source, in the groups `file`, `line` and `column`. It is stripped. */
  readonly location?: RegExp;
  /** Text that is shown, but is no part of the code: it has no references, and never counts as a change. */
  readonly strip?: RegExp;
  /** Whether a name means the same value in every dump, or which names do. The others are matched by text and uses. */
  readonly namesLast: boolean | RegExp;
  /** Whether each value has one definition, which dominates its uses. Only then does `check` test that. */
  readonly ssa: boolean;
  /** Set to false where definitions need not dominate their uses, even in SSA form. */
  readonly dominance?: boolean;
  /**
   * Set if other dumps in this language are not in SSA form. Its values are then variables here too, so that they last
   * from one form to the other. It follows from a profile's `languages`, and is not a field.
   */
  readonly hasVariables?: boolean;
  /** Whether the order of the lines in a block means anything. By default it does. */
  readonly ordered?: boolean;
}

export interface GrammarField {
  readonly type: 'string' | 'boolean' | 'pattern' | 'boolean or pattern';
  /** A named group that the pattern must have. */
  readonly group?: string;
  /** A field without which this one does nothing. */
  readonly needs?: keyof Grammar;
}

/** The fields that a profile may have for its grammar. `function` and `end` are among the fields for its log. */
export const GRAMMAR_FIELDS: Readonly<
  Record<Exclude<keyof Grammar, 'function' | 'end' | 'hasVariables'>, GrammarField>
> = {
  language: { type: 'string' },
  notation: { type: 'string' },
  label: { type: 'pattern' },
  definition: { type: 'pattern' },
  parameter: { type: 'pattern' },
  reference: { type: 'pattern' },
  operands: { type: 'pattern', needs: 'reference' },
  blockReference: { type: 'pattern', needs: 'label' },
  callee: { type: 'pattern' },
  external: { type: 'pattern', needs: 'reference' },
  jump: { type: 'pattern', needs: 'label' },
  terminator: { type: 'pattern', needs: 'label' },
  phi: { type: 'pattern' },
  phiOperand: { type: 'pattern', needs: 'phi' },
  continuation: { type: 'pattern' },
  opcode: { type: 'pattern' },
  location: { type: 'pattern', group: 'line' },
  strip: { type: 'pattern' },
  namesLast: { type: 'boolean or pattern' },
  ssa: { type: 'boolean' },
  dominance: { type: 'boolean' },
  ordered: { type: 'boolean' },
};

/** Whether a grammar finds neither values nor blocks. */
export const isLinesOnly = ({ label, definition, reference }: Grammar): boolean => !label && !definition && !reference;

/** The grammar of plain lines, and the defaults for any other. */
export const EMPTY_GRAMMAR: Grammar = { language: 'text', namesLast: false, ssa: false };
