/**
 * Which of GCC's passes can be turned off. `-fdump-passes` prints the pipeline as a tree, with the state of each gate:
 *
 *     *all_optimizations   :  ON
 *        tree-ccp2         :  ON
 *
 * A pass is optional if -O0 does without it: its own gate, or that of a group around it, is on only when optimizing.
 * That keeps whatever a release, a target or an option such as `-fopenmp` needs, with no list for each.
 */

import type { OptionalPass } from '../../../drive/bisect/bisector.js';

interface Row {
  readonly name: string;
  readonly depth: number;
  readonly isOn: boolean;
}

const ROW = /^( +)(\S.*?) *: +(ON|OFF)\b/gm;

/**
 * They run only when optimizing, but other passes rely on them. They set up or take down an analysis, or they remove
 * what the code generator does not know, which at -O0 is not there or is left to another pass.
 */
const NEEDED = new RegExp(
  `^(?:${[
    'tree-(?:fix_loops|loopinit|loopdone|ompexpssa|simduid|(?:cplx|vec|switch|bitint)lower|sancov|[at]san)',
    'ipa-(?:(?:free-)?(?:fn|inline-)summary)',
    'rtl-(?:dfinit|init-regs|loop2_init|loop2_done|split|vartrack)',
  ].join('|')})\\d*$`,
);
/** Optimizations whose gates read as off, as they ask about a function and `-fdump-passes` has none. */
const GATED_BY_FUNCTION = /^(?:tree-ehcleanup\d|rtl-(?:hoist|postreload|gcse2))$/;
/** The second pass of each pair leaves work that only the first can finish, so the two are turned on and off as one. */
export const PREPARED_BY: ReadonlyMap<string, string> = new Map([
  ['tree-vect', 'tree-ifcvt'],
  ['rtl-bbro', 'rtl-bbpart'],
]);
const PREPARING = new Set(PREPARED_BY.values());
/** The one pass that has others inside it and also works itself. */
const VECTORIZER = 'tree-vect';
/** It runs at -O0 too, for `always_inline`. Its option leaves just that. */
const EARLY_INLINER = { name: 'tree-einline', off: '-fno-early-inlining' };
/** It also redirects calls to the clones that other IPA passes make, so it is counted before them all. */
const INLINER = 'ipa-inline';

const rowsIn = (printed: string): Row[] =>
  Array.from(printed.matchAll(ROW), ([, indent, name, state]) => ({
    name,
    depth: indent.length,
    isOn: state === 'ON',
  }));

/** A pass's name in a log: `pre (rtl)` for `rtl-rtl pre`. */
export function titleOf(name: string): string {
  const [, kind, pass] = /^(\w+)-(?:.* )?(.*)$/.exec(name) ?? [];
  return kind === 'tree' ? pass : `${pass} (${kind})`;
}

/** The rows of a compile and of the same at -O0 are the same passes in the same order. */
function optionalNames(rows: readonly Row[], unoptimized: readonly Row[]): string[] {
  /** The depth of the outermost group around the row that is on only when optimizing. */
  let group = Infinity;
  /** Whether the outermost group is on. The gates of inner ones may depend on how far a function has come. */
  let isReached = true;
  const optimizes = rows.some(({ isOn }, at) => isOn && !unoptimized[at]?.isOn);
  return rows.flatMap(({ name, depth, isOn }, at) => {
    if (depth === rows[0].depth) isReached = isOn;
    else if (!isReached) return [];
    if (depth <= group) group = isOn && !unoptimized[at]?.isOn ? depth : Infinity;
    const isGroup = rows[at + 1]?.depth > depth && name !== VECTORIZER;
    // GCC has no option for a pass whose name begins with a star.
    if (isGroup || name.startsWith('*') || NEEDED.test(name) || PREPARING.has(name)) return [];
    const isNamed = GATED_BY_FUNCTION.test(name) || name === EARLY_INLINER.name || name === INLINER;
    return group <= depth || (optimizes && isNamed) ? name : [];
  });
}

/** Takes what `-fdump-passes` prints for a compile, and for the same with -O0. Each `text` is a name as in options. */
export function optionalPasses(printed: string, printedAtO0: string): OptionalPass[] {
  const names = optionalNames(rowsIn(printed), rowsIn(printedAtO0));
  const ordered = names.filter((name) => name !== INLINER);
  if (ordered.length < names.length) ordered.splice(names.findIndex(isIpa), 0, INLINER);
  return ordered.map((text, at) => ({ number: at + 1, text }));
}

export const isIpa = (name: string): boolean => name.startsWith('ipa-');

/** The options that turn a pass off: everywhere, or in the functions whose uids are in `ranges`, such as `0:2,4:9`. */
export function turningOff(name: string, ranges?: string): string[] {
  if (name === EARLY_INLINER.name && ranges === undefined) return [EARLY_INLINER.off];
  const names = [PREPARED_BY.get(name) ?? [], name].flat();
  return names.map((each) => `-fdisable-${each}${ranges === undefined ? '' : `=${ranges}`}`);
}
