import { type ListedFunction, Origin } from '../../compilers/llvm/driver/listing.js';
import { type FunctionSource, symbolOf } from '../../ir/source.js';
import { selectFunction } from '../../trace/select.js';

export const LISTER = 'run with no -f and no --only';

/** What passes call the functions that they make: `f.cold.1`, `f.specialized.2`, `f.resume`, `OUTLINED_FUNCTION_0`. */
function isMadeByPass(name: string, functions: readonly ListedFunction[]): boolean {
  return (
    /^(?:OUTLINED_FUNCTION_|outlined_ir_func_)\d+$/.test(name) ||
    functions.some((each) => name.startsWith(`${each.name}.`))
  );
}

/** The function that a name given to `-f` or `--only` means. Without a listing, the name is taken as it stands. */
export function functionMeant(typed: string, functions: readonly ListedFunction[] | undefined): ListedFunction {
  const name = symbolOf(typed);
  const exact = functions?.find((each) => each.name === name);
  if (exact) return exact;
  if (!functions || isMadeByPass(name, functions)) return { name, origin: Origin.Source };
  const present = functions.map((each) => ({ ...each, present: true }));
  const meant = selectFunction(present, name, LISTER);
  return functions[present.indexOf(meant)];
}

/** The same among the functions of a log, for a compiler that logs them all. */
export const symbolMeant = (typed: string, functions: readonly FunctionSource[]): string =>
  symbolOf(selectFunction(functions, typed, LISTER).name);
