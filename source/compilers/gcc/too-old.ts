/** The releases whose dumps are not read. */
import { InputError } from '../../ir/problems.js';

const FORMS: readonly (readonly [sign: RegExp, message: string])[] = [
  [/^<L\d+>:;$/m, 'this GIMPLE is of GCC 4.2 or before, which is too old for irstep'],
  [/^ *# BLOCK \d+/m, 'irstep cannot read the -blocks of GCC 4.7 or before; dump without it'],
  [/^\(\w*insn\S* \d+ \d+ \d+ \d+ \S+:\d+ \(/m, 'this RTL is of GCC 4.5 or before, which is too old for irstep'],
];

/** What to say of a body that is in the form of such a release. */
export const tooOldForm = (body: string): string | undefined => FORMS.find(([sign]) => sign.test(body))?.[1];

/** Refuses a directory with names such as `x.c.t13.cfg`. */
export function refuseOldNames(paths: readonly string[]): void {
  if (paths.some((path) => /\.t\d\d\.(?:gimple|cfg|ssa|optimized)$/.test(path)))
    throw new InputError('these dumps are of GCC 4.1 or before, which is too old for irstep');
}
