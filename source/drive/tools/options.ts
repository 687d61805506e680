/** Finds and changes the options of a command that take a value, as `NAME VALUE` or `NAME=VALUE`. */
import { join } from 'node:path';

/** Replaces the value of each option whose name matches. Where `change` gives undefined, the option is removed. */
export function changeValues(
  args: readonly string[],
  names: RegExp,
  change: (value: string) => string | undefined,
): string[] {
  const result: string[] = [];
  for (let at = 0; at < args.length; at++) {
    const arg = args[at];
    const equals = arg.indexOf('=');
    const name = equals < 0 ? arg : arg.slice(0, equals);
    if (!names.test(name) || (equals < 0 && at + 1 === args.length)) {
      result.push(arg);
      continue;
    }
    const value = change(equals < 0 ? args[++at] : arg.slice(equals + 1));
    if (value !== undefined) result.push(...(equals < 0 ? [name, value] : [`${name}=${value}`]));
  }
  return result;
}

export const without = (args: readonly string[], names: RegExp): string[] => changeValues(args, names, () => undefined);

export function valuesOf(args: readonly string[], names: RegExp): string[] {
  const values: string[] = [];
  changeValues(args, names, (value) => {
    values.push(value);
    return value;
  });
  return values;
}

/** Points each option that names an output at a file of its own in `directory`. */
export function redirected(args: readonly string[], names: RegExp, directory: string): string[] {
  let count = 0;
  return changeValues(args, names, () => join(directory, `output-${count++}`));
}

export const mllvm = (options: readonly string[]): string[] => options.flatMap((option) => ['-mllvm', option]);

/** The options of LLVM's own that name an output. */
export const LLVM_OUTPUTS = /^--?(?:ir-dump-directory|info-output-file|print-on-crash-path)$/;

/** Removes those from what is passed on with `-mllvm`. They would also take the dumps away from standard error. */
export const withoutLlvmOutputs = (args: readonly string[]): string[] =>
  changeValues(args, /^--?mllvm$/, (option) =>
    option.includes('=') && LLVM_OUTPUTS.test(option.split('=')[0]) ? undefined : option,
  );
