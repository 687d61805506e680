/** What an RTL instruction quotes of the GIMPLE statement that it was expanded from. */

/** `[1 MEM[(int *)_9]+0 S4 A32]`: the alias set, the reference, the offset, the size and the alignment. */
const MEMORY = / \[\d+ (\S[^\n]*?)\+-?\d+ S\d+ A\d+(?: AS\d+)?\]/g;
/** `(set (reg:DI 88 [ _22 ])`, or `[ ivtmp.7 ]` for all versions of a variable. */
const DESTINATION = /\(set \(reg\S* \d+ \[ ([^\s\]]+) \]\)/;
const STORE = /^[^\n]*?\(set \(mem\b/;
/** A volatile access has `={v}`. */
const ASSIGNMENT = /^\s*(\S.*?) =(?:\{v\})? (.*);$/;

const sidesOf = (statement: string): string[] => ASSIGNMENT.exec(statement)?.slice(1) ?? [];

export function quotations(insn: string): ((statement: string) => boolean)[] {
  const isStore = STORE.test(insn);
  const references = [...insn.matchAll(MEMORY)].map(([, reference]) => reference);
  const accesses = references.map(
    (reference, at) => (statement: string) => sidesOf(statement)[isStore && at === 0 ? 0 : 1] === reference,
  );
  const name = DESTINATION.exec(insn)?.[1];
  const defines = (statement: string): boolean => {
    const [left] = sidesOf(statement);
    return left === name || left?.replace(/(?<=.)_\d+$/, '') === name;
  };
  return accesses.length > 0 || name === undefined ? accesses : [defines];
}
