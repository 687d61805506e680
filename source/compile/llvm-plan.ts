import { readFileSync, statSync } from 'node:fs';
import type { Release } from './llvm-flags.js';
import type { Invocation } from './recipe.js';

/** Makes the code generator list its passes before it runs them. */
export const LIST_PASSES = '-debug-pass=Arguments';
const PASS_LIST = 'Pass Arguments: ';
const INVALIDATED = ' invalidated ***';

/** The passes that may delete the loop or component that they run on, and their names as options. */
const DELETING: ReadonlyMap<string, string> = new Map([
  ['LoopDeletionPass', 'loop-deletion'],
  ['LoopFullUnrollPass', 'loop-unroll-full'],
  ['LoopSimplifyCFGPass', 'loop-simplifycfg'],
  ['SimpleLoopUnswitchPass', 'simple-loop-unswitch'],
  ['LoopFlattenPass', 'loop-flatten'],
  ['LoopUnrollAndJamPass', 'loop-unroll-and-jam'],
  ['InlinerPass', 'inline'],
]);

export const passesIn = (text: string): string[] =>
  text
    .split('\n')
    .filter((line) => line.startsWith(PASS_LIST))
    .flatMap((line) => line.match(/(?<= -)\S+/g) ?? []);

const isFile = (path: string): boolean => {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
};

/** The words of a command, with those of its response files. */
const wordsOf = (args: readonly string[]): string[] =>
  args.flatMap((arg) =>
    arg.startsWith('@') && isFile(arg.slice(1)) ? readFileSync(arg.slice(1), 'utf8').split(/[\s"']+/) : arg,
  );

/** Leaves out what the user has set, as LLVM refuses some options twice; and all of it, if they chose what to print. */
export function withoutGiven(flags: readonly string[], args: readonly string[]): string[] {
  const given = new Set(wordsOf(args).flatMap((word) => word.match(/(?<=^-{1,2}|[=, ]-{1,2})[a-z][-\w]*/g) ?? []));
  if (['print-changed', 'print-after-all', 'print-before-all'].some((option) => given.has(option)))
    return flags.filter((flag) => flag.endsWith('-scope') && !given.has(flag.slice(1)));
  return flags.filter((flag) => /^-print-(?:after|before)=/.test(flag) || !given.has(flag.slice(1).split('=')[0]));
}

/** Whether the source may come from something that can be read only once. */
function readsOnce(args: readonly string[]): boolean {
  const words = wordsOf(args).filter((_, at, all) => all[at - 1] !== '-o');
  return (
    words.some((word) => word === '-' || /^\/(?:dev\/(?:stdin|fd\/)|proc\/self\/fd\/)/.test(word)) ||
    !words.some(isFile)
  );
}

/**
 * A compile that logs only changes, and is repeated if its log shows that this was not enough:
 *
 * - The code generator's passes must be named beforehand, and `expected` is only a guess at them. The real compile lists
 *   its own in the log, and those are used if the two differ.
 * - Under `-print-changed`, a pass that deletes its loop prints nothing. Under `-print-after` it does, but so does its
 *   every other run, which more than doubles a log. So that is asked for only of the passes that turned out to need it.
 *
 * A compile that cannot be repeated prints every pass. A tool with no code generator has no `expected`.
 */
export function loggingWith(
  release: Release,
  expected: readonly string[] | undefined,
  given: readonly string[],
  argsWith: (flags: readonly string[]) => string[],
): Invocation {
  const withFlags = (flags: readonly string[]): string[] => argsWith(withoutGiven(flags, given));
  const first = expected ? [...release.changes(expected), LIST_PASSES] : release.changes([]);
  if (!release.has('print-changed') || readsOnce(given) || !withoutGiven(first, given).includes('-print-changed'))
    return { args: withFlags(release.everyPass()) };
  return {
    args: withFlags(first),
    again(linesWith) {
      const actual = passesIn(linesWith(PASS_LIST).join('\n'));
      const [named, needed] = [release.unseen(expected ?? []), release.unseen(actual)];
      const lacks = (side: 'before' | 'after'): boolean => needed[side].some((pass) => !named[side].includes(pass));
      const invalidated = linesWith(INVALIDATED);
      const deleting = [...DELETING].filter(([pass]) => invalidated.some((line) => line.includes(` ${pass} `)));
      // What a promotion did to the callers shows in the dump before their next pass, which is named only for the inliner.
      if (linesWith('ArgumentPromotionPass on').length > 0 && linesWith('InlinerPass on').length === 0)
        return withFlags(release.everyPass());
      if (deleting.length === 0 && !lacks('before') && !lacks('after')) return undefined;
      // LLVM 14 prints nothing for a deleted loop even so; there, the dump before the next change has to do.
      const forLoops = release.has('print-on-crash')
        ? `-print-after=${deleting.map(([, option]) => option).join(',')}`
        : '-print-before-changed';
      return withFlags([...release.changes(actual), ...(deleting.length > 0 ? [forLoops] : [])]);
    },
  };
}
