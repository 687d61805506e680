/** Adds to the flags that the user gives Go's compiler. */

import { shellWords, valuesOf } from '../../../../drive/arguments.js';

const DEBUG = /^--?d$/;

/** The flag for further debug settings. It repeats those of `own`, as before Go 1.18 only the last `-d` counts. */
export const debugFlag = (own: string, settings: readonly string[]): string =>
  settings.length === 0 ? '' : `-d=${[...valuesOf(shellWords(own), DEBUG).slice(-1), ...settings].join(',')}`;

/** The settings that turn passes off. */
export const turningOff = (passes: readonly string[]): string[] =>
  passes.map((pass) => `ssa/${pass.replaceAll(' ', '_')}/off`);

/** The flag of `go` that gives one package the flags `own`, and further debug settings. */
export const gcflagsWith = (path: string, own: string, settings: readonly string[]): string =>
  `-gcflags=${path}=${`${own} ${debugFlag(own, settings)}`.trim()}`;

/** Those of the compiler's flags that may turn passes on or off. */
export function choosingPasses(own: string): string[] {
  const words = shellWords(own);
  return [...words.filter((word) => /^--?N(?:=|$)/.test(word)), ...valuesOf(words, DEBUG).map((each) => `-d=${each}`)];
}
