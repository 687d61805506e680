/** The options that turn on LLVM's optimization remarks. */
import { BOOKKEEPING } from '../log/remarks/names.js';

/**
 * A POSIX regular expression, which has no negation, for every name that begins with none of `prefixes`. Names that
 * irstep does not know, such as a plugin's, match it.
 */
function beginningWithNone(prefixes: readonly string[]): string {
  const firsts = [...new Set(prefixes.map((prefix) => prefix[0]))];
  const deeper = firsts.flatMap((first) => {
    const rests = prefixes.filter((prefix) => prefix[0] === first).map((prefix) => prefix.slice(1));
    return rests.includes('') ? [] : [first + beginningWithNone(rests)];
  });
  // A hyphen stands for itself only at the end of a class.
  const listed = firsts.sort((a, b) => Number(a === '-') - Number(b === '-')).join('');
  return `(${[`[^${listed}]`, ...deeper].join('|')})`;
}

/** Enough letters to tell a bookkeeping name from a real pass's, as `stack-f` from `stack-protector`. A longer pattern slows LLVM. */
const PREFIX_LENGTH = 7;

/** At `-O0`, these print every instruction that FastISel leaves to SelectionDAG, which costs a walk of the module. */
const FAST_ISEL_REMARKS = 'sdag';

/**
 * In the spelling of opt, llc and lld; a job of another tool translates them. Bookkeeping is kept out here, and not
 * only by the reader: for `size-info`, LLVM counts the module's instructions after every pass.
 */
export const REMARK_OPTIONS: readonly string[] = [
  '-pass-remarks=.',
  `-pass-remarks-missed=^${beginningWithNone([FAST_ISEL_REMARKS])}`,
  `-pass-remarks-analysis=^${beginningWithNone(BOOKKEEPING.map((name) => name.slice(0, PREFIX_LENGTH)))}`,
];

export const isRemarkOption = (option: string): boolean => /^--?pass-remarks(?:-missed|-analysis)?=/.test(option);

/** The options among `options` that ask for remarks, as clang spells them. They also make it track locations. */
export const clangRemarks = (options: readonly string[]): string[] =>
  options.filter(isRemarkOption).map((option) => option.replace('-pass-remarks', '-Rpass'));

export const withoutRemarks = (options: readonly string[]): string[] =>
  options.filter((option) => !isRemarkOption(option));
