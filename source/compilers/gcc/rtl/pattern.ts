import { Flag, link, Role } from '../../../ir/body.js';
import type { Node } from '../../../match/snapshot.js';
import type { Line } from '../line.js';
import { ASM_LOCATION } from './listing.js';

/** What the patterns of one dump refer to. */
export interface Scope {
  /** A register or a symbol. */
  readonly named: (name: string) => Node;
  /** The labels that begin blocks, by uid. */
  readonly labels: ReadonlyMap<string, { readonly label: Node; readonly block: Node }>;
  readonly targetOf: (symbol: string) => string;
}

const TOKEN = new RegExp(
  [
    String.raw`(?<=\(symbol_ref\S* \(")(?<symbol>[^"\n]*)(?="\))`,
    String.raw`(?<!\(symbol_ref\S* )\("[\s\S]*?"\)`,
    // A hard register has a name after its number. Brackets say which variable it holds.
    String.raw`(?<reg>\(reg[/:]\S* )(?<number>\d+)(?: (?<hard>[^\s[()]+(?:\(\d\))?))?(?<holds>(?: \[(?:[^\n]*? |\d+)\])*)(?=\))`,
    String.raw`(?<=\(label_ref\S* )(?<label>\d+)`,
    // What is known of memory, the address of a declaration in the compiler, the line of an `asm`, a label's number.
    String.raw`(?<aside> \[\d+ [^\n]*? A\d+(?: AS\d+)?\]| +<\w+(?:_decl|_cst|constructor) 0x[^\n]*?>(?=\)|\n)| (?<![[(] )0x[\da-f]{8,}(?!\])|${ASM_LOCATION}|(?<=_DELETED_LABEL) \d+)`,
  ].join('|'),
  'g',
);
/** GCC numbers these through the whole file, so to `compare` the number is only a name. */
const NUMBERED = /\.(?:LC|LANCHOR)?\d+$/;
/** A register is written if it is all that is set, or the first operand of what picks a part of it. */
const WRITES = /\((?:set|clobber)\S* (?:\((?:subreg|strict_low_part|zero_extract)\S* )*$/;
/** Longer than any text that `WRITES` matches. */
const LOOK_BACK = 80;

/** Writes a pattern. The labels in a `branch` are where control goes. */
export function writePattern(line: Line, pattern: string, scope: Scope, kind: 'branch' | 'debug' | 'plain'): void {
  let copied = 0;
  for (const { 0: token, index, groups = {} } of pattern.matchAll(TOKEN)) {
    const { symbol, reg, number, hard, holds, label, aside } = groups;
    line.text(pattern.slice(copied, index));
    copied = index + token.length;
    if (reg !== undefined) {
      const writes = WRITES.test(pattern.slice(Math.max(0, index - LOOK_BACK), index));
      const role = kind === 'debug' ? Role.Mention : writes ? Role.Definition : Role.Value;
      line.text(hard === undefined ? reg : `${reg}${number} `);
      line.refer(scope.named(hard ?? number), role).aside(holds);
    } else if (label !== undefined) {
      const target = scope.labels.get(label);
      // The label of a jump table is not always in the dump.
      if (target) line.refer(target.label, Role.Mention);
      else line.aside(label);
      if (target && kind === 'branch') line.refer(target.block, Role.Successor + Flag.Unprinted);
    } else if (symbol !== undefined && /^[^<\n]*<function_decl/.test(pattern.slice(copied, copied + LOOK_BACK))) {
      line.part(link(symbol, scope.targetOf(symbol.replace(/^\*/, ''))));
    } else if (symbol !== undefined && NUMBERED.test(symbol)) {
      line.refer(scope.named(symbol), Role.Mention);
    } else if (aside !== undefined) {
      line.aside(aside);
    } else {
      line.text(token);
    }
  }
  line.text(pattern.slice(copied));
}
