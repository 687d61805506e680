/** The options that make GCC dump, and those of the user's that they get in the way of. */
import { type Expander, expander, without } from '../../../drive/arguments.js';

/** With these, a dump has its edges, its locations and the lines of `-fopt-info`. */
const MODIFIERS = 'blocks-lineno-optimized-missed';
const ALL_PASSES = ['tree-all', 'ipa-all', 'rtl-all'];
const WANTS_NOTES = /^-fopt-info[^=]*-(?:all|note)\b/;

/** The dump of `rtl-rtl pre` is `rtl-pre`. */
export const dumpOption = (pass: string, suffix: string = ''): string => `-fdump-${pass.replace(/-.* /, '-')}${suffix}`;

/** `passes` are named as in options: `tree-ccp1`. */
export function dumpFlags(given: readonly string[], passes: readonly string[] = ALL_PASSES): string[] {
  const notes = given.some((option) => WANTS_NOTES.test(option)) ? '-note' : '';
  return passes.map((pass) => dumpOption(pass, `-${MODIFIERS}${notes}`));
}

/** The user's own dumps and reports. `-da` is short for `-fdump-rtl-all`. Under more dumps, `-fopt-info` says more. */
const REPORTS =
  /^-(?:fdump-(?!noaddr)|d[Aapx]*a[Aapx]*$|fopt-info|fsave-optimization-record|fstack-usage|fcallgraph-info|ftest-coverage|fprofile-(?:note|report)|fcompare-debug|fdiagnostics-(?:format=.*-file|(?:add|set)-output))/;
/** They name a file after `-dumpdir`, to write it, read it, or put its path in the object. A plugin may. */
const USES_DUMP_DIRECTORY =
  /^--?(?:save-temps|coverage|gsplit-dwarf|fprofile-|fauto-profile|fbranch-probabilities|fplugin=)/;
/** What they write shows the options, or the state of the compiler. */
const SHOWS_DUMPING = /^-(?:fverbose-asm|-output-pch)/;

/** Whether an option would do something else in a command that also dumps. */
export const clashesWithDumps = (option: string): boolean =>
  [REPORTS, USES_DUMP_DIRECTORY, SHOWS_DUMPING].some((pattern) => pattern.test(option));

/** The last of `-flto` and `-fno-lto` counts. */
export const hasLto = (options: readonly string[]): boolean =>
  options.findLast((option) => /^-f(?:lto(?:=|$)|no-lto$)/.test(option))?.startsWith('-flto') ?? false;

/** With these, `cc1` reads what an earlier step wrote, and cannot be run by itself. */
export const PREPROCESSES_APART = /^--?(?:save-temps(?:=.*)?|no-integrated-cpp)$/;

const OUTPUTS = /^-(?:o|M(?:M?D|[FQT])|aux-info|dumpdir|dumpbase(?:-ext)?|auxbase(?:-strip)?)$/;
const DEPENDENCIES = /^-(?:M[PG]$|M[FQT].|fdeps-)/;
/** `-fdump-tree-vect-details`, and nothing that sends a dump elsewhere or changes its syntax. */
const ASKS_FOR_DETAILS = /^-fdump-(?:tree|ipa|rtl)-(?!.*(?:=|-(?:slim|raw|graph|gimple)\b)).*-details\b/;

/** The arguments of `cc1`, less all that makes it write a file. What a pass says under `-details` is kept, as remarks. */
export const withoutOutputs = (args: readonly string[]): string[] =>
  without(args, OUTPUTS).filter((arg) => ASKS_FOR_DETAILS.test(arg) || !(REPORTS.test(arg) || DEPENDENCIES.test(arg)));

/** For GCC, a backslash escapes any character, in single quotes too. */
const GCC_PIECE = /\\([\s\S])|"((?:[^"\\]|\\[\s\S])*)"|'((?:[^'\\]|\\[\s\S])*)'/g;
const GCC_WORD = new RegExp(`(?:${GCC_PIECE.source}|\\S)+`, 'g');

export const expandedForGcc: Expander = expander((text) =>
  (text.match(GCC_WORD) ?? []).map((word) =>
    word.replace(
      GCC_PIECE,
      (_, escaped?: string, double?: string, single?: string) =>
        escaped ?? (double ?? single ?? '').replace(/\\([\s\S])/g, '$1'),
    ),
  ),
);
