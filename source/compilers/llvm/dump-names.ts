import type { DumpFile } from '../../dumps/format.js';

/** `12-HASH-function-HASH-SROAPass-after.ll`: the pass's number, the module, the unit, the pass, and when. */
const NAME =
  /^(\d{1,10})-([\da-f]{8,16})-((?:module|(?:function|scc|loop|machine-function)-[\da-f]{8,16})-(.+))-(before|after|invalidated)\.ll$/;
const MOMENTS = ['before', 'after', 'invalidated'];
const [BEFORE, AFTER, INVALIDATED, AFTER_NESTED] = [0, 1, 2, 3];
/** The one printed pass that runs others: those that lower coroutines, and then `GlobalDCEPass`. */
const WRAPPER = 'CoroConditionalWrapper';

interface Name {
  readonly path: string;
  readonly number: number;
  readonly module: string;
  /** The unit and the pass. */
  readonly run: string;
  readonly pass: string;
  readonly moment: number;
}

function parseName(path: string): Name | [] {
  const [, number, module, run, pass, moment] = NAME.exec(path) ?? [];
  return number === undefined
    ? []
    : { path, number: Number(number), module, run, pass, moment: MOMENTS.indexOf(moment) };
}

/**
 * Whether a pass that deleted its unit has the number of the pass before it, as in LLVM 22 and not in 19. That matters
 * only if there are dumps before passes, and their numbers show which it is.
 */
function invalidatedLags(names: readonly Name[]): boolean {
  const key = ({ module, run }: Name, number: number): string => `${number}-${module}-${run}`;
  const befores = new Set(names.filter(({ moment }) => moment === BEFORE).map((name) => key(name, name.number)));
  const invalidated = names.filter(({ moment }) => moment === INVALIDATED);
  const count = (lag: number): number => invalidated.filter((name) => befores.has(key(name, name.number + lag))).length;
  return count(1) > count(0);
}

/** The number of the last pass that a wrapper ran. LLVM 22 gives the wrapper's result that number; 19 gives its own. */
function lastNested({ number, module }: Name, passes: ReadonlyMap<string, string>): number {
  const passAt = (at: number): string => passes.get(`${at}-${module}`) ?? '';
  let last = number;
  while (passAt(last + 1).startsWith('Coro')) last++;
  return last > number && passAt(last + 1) === 'GlobalDCEPass' ? last + 1 : last;
}

/** The files that `-ir-dump-directory` writes. Each holds its own banner. */
export function llvmDumpsAmong(paths: readonly string[]): DumpFile[] {
  const names = paths.flatMap(parseName);
  const lag = Number(invalidatedLags(names));
  const passes = new Map<string, string>();
  // Where two compiles left two passes under one number, it is not known which followed.
  for (const { number, module, pass } of names.filter((name) => name.pass !== WRAPPER)) {
    const key = `${number}-${module}`;
    passes.set(key, (passes.get(key) ?? pass) === pass ? pass : '');
  }
  const orderOf = (name: Name): number[] => {
    if (name.moment === AFTER && name.pass === WRAPPER) return [lastNested(name, passes), AFTER_NESTED];
    return [name.number + (name.moment === INVALIDATED ? lag : 0), name.moment];
  };
  return names.map((name) => ({ path: name.path, series: name.module, order: orderOf(name) }));
}
