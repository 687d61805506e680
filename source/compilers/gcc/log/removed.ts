/** Tells which functions a compile removed. One that is missing from a file may also not have had its turn. */
import { fixupsOf } from './landmarks.js';
import type { PassFile } from './pass-file.js';

/** The IPA passes that end the early passes. Each prints all functions that are left, even under `-flto -c`. */
const LISTS_ALL = /^(?:remove_symbols|targetclone2?|free-fnsummary1) \(ipa\)$/;
/** Passes after the IPA passes that run on every function. Others skip some, such as those with no loop. */
const RUNS_ON_ALL =
  /^(?:optimized|(?:expand|vregs|(?:into|outof)_cfglayout|ira|reload|pro_and_epilogue|final|dfinish) \(rtl\))$/;

/** How far a function came. */
export interface Reach {
  /** The highest number of a file that has it. */
  number: number;
  /** Whether an IPA pass printed it. GCC's own late functions go through the early passes after those. */
  isInIpa: boolean;
}

const isDamaged = ({ isCut, bodies }: PassFile): boolean => isCut || bodies.some(({ crashed }) => crashed);

/** Whether all functions had their turn, in a compile whose `late` files are those of passes that run on all. */
function isFinished(files: readonly PassFile[], late: readonly PassFile[]): boolean {
  const has = (title: string): boolean => late.some(({ name }) => name?.title === title);
  // Nobody asks for `fixup_cfg` or `vregs` by name, so the last pass of its kind was dumped too, unless the compile was stopped.
  return (
    !files.some(isDamaged) &&
    (!late[0].name?.pass.startsWith('fixup_cfg') || has('optimized')) &&
    (!has('vregs (rtl)') || has('final (rtl)')) &&
    late.every(({ bodies }) => bodies.length === late[0].bodies.length)
  );
}

/** Gives a test of whether the files of a compile show that a function was removed. */
export function removalTest(files: readonly PassFile[]): (reach: Reach) => boolean {
  const fixups = fixupsOf(files).late;
  const late = files.filter(
    (file) => file.bodies.length > 0 && (fixups.includes(file) || RUNS_ON_ALL.test(file.name?.title ?? '')),
  );
  if (late.length > 0 && isFinished(files, late)) return ({ number }) => number < (late[0].name?.number ?? 0);
  const list = files.findLast((file) => LISTS_ALL.test(file.name?.title ?? '') && !isDamaged(file));
  return ({ number, isInIpa }) => isInIpa && number < (list?.name?.number ?? 0);
}
