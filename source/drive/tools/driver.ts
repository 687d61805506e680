/** What the driver of clang and flang prints for `-###`: the commands that it would run. */
import type { Command } from '../build.js';
import type { Tool } from './launchers.js';
import { valuesOf, without } from './options.js';
import { shellWords } from './words.js';

/** A line of quoted words. A word may hold a line break. */
const PRINTED_COMMAND = /^(?: "(?:[^"\\]|\\[\s\S])*")+$/gm;
/** The driver's first error. LLVM 14 exits with 0 from `-###` even after one. */
export const driverError = (printed: string): string | undefined =>
  /^[^\s"]+: (?:fatal )?error: (.*)/m.exec(printed)?.[1];

export const printedCommands = (tool: Tool, printed: string): Command[] =>
  (printed.match(PRINTED_COMMAND) ?? []).map((line): Command => {
    const [program, ...args] = shellWords(line);
    return { ...tool.with([]), program, args };
  });

/** Whether a compile reads what another step writes, as with `-save-temps` and offloading. */
export function isFed(compile: Command, steps: readonly Command[]): boolean {
  const outputs = steps.flatMap((step) => (step === compile ? [] : valuesOf(step.args, /^-o$/)));
  return without(compile.args, /^-(?:o|MT|MQ|main-file-name)$/).some((arg) => outputs.includes(arg));
}
