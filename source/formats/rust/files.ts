import { append } from '../../ir/multimap.js';
import type { DumpFile } from '../format.js';

/** What the name of a dump file says. */
export interface FileName {
  /** The crate and the item: `shop.total-{closure#0}`. */
  readonly item: string;
  /** Dialect, phase and count. Empty under `-Zdump-mir-exclude-pass-number`, and for the dumps that passes make of their own. */
  readonly number: readonly number[];
  readonly pass: string;
  /** `aside` is a dump that a pass makes of its own accord, such as the borrow checker's `nll`. */
  readonly side: 'before' | 'after' | 'aside';
}

/** Items hold dots, so it is split from the right. Older releases number a file `005-015`. */
const NAME =
  /^([^./]+\.[^/]+?)\.(?:(\d+-\d+(?:-\d+)?)\.([^./]+)\.(before|after)|-{7}\.([^./]+)\.[^./]+|([^./]+)\.(before|after))\.mir$/;

/** The one pass that runs on the copy of a `const fn` that is kept for evaluating constants. */
const CONST_EVAL_PASS = 'CtfeLimit';
/** The passes of a shim, which are numbered as if it had just been built. A function meets them in later phases. */
const SHIM_PASS =
  /^(?:MentionedItems|AddMovesForPackedDrops|Derefer|RemoveNoopLandingPads|SimplifyCfg-make_shim|InstSimplify.*|ForceInline|AbortUnwindingCalls|AddCallGuards)$/;
/** Older releases number no dialect. */
const BUILT_PHASE = /^1(?:,1)?$/;
/** rustc 1.63 runs this pass on its own, and then counts the passes of its phase from 0 again. */
const UNCOUNTED_PASS = 'RemoveFalseEdges';
const LAST_DUMP = 'runtime-optimized';

/** Repeats are read only to notice two compiles. Up to this many files, that costs a few tenths of a second. */
const MOST_READ_TWICE = 10_000;

/** The items of the standard library under whose names rustc dumps the code that it makes for a type. */
export const GLUE = /^core\.(?:(?:ptr|future)-[^.]*drop_|clone-Clone-|ops-function-Fn|marker-FnPtr-)/;

/** rustc dumps these bodies under the name of the function that it makes them from. They end a series, and a name. */
export const FORKS = { constEval: '::{const-eval}', shim: '::{shim}' } as const;

export function readFileName(path: string): FileName | undefined {
  const [, item, number, pass, side, aside, plainPass, plainSide] = NAME.exec(path) ?? [];
  if (item === undefined) return undefined;
  const numbers = number?.split('-').map(Number) ?? [];
  return {
    item,
    number: pass === UNCOUNTED_PASS && countOf(numbers) === 0 ? numbers.with(-1, -1) : numbers,
    pass: pass ?? aside ?? plainPass,
    side: (side ?? plainSide ?? 'aside') as FileName['side'],
  };
}

export interface MirFile extends DumpFile {
  /** Whether it is the dump before a pass, and so has the text of the dump after the last. */
  readonly isRepeat?: boolean;
}

type Named = FileName & { readonly path: string };

const phaseOf = (number: readonly number[]): string => number.slice(0, -1).join();
const countOf = (number: readonly number[]): number => number[number.length - 1];

/** Whether one pass is the very next after another, by their numbers. */
export const isNext = (earlier: readonly number[], later: readonly number[]): boolean =>
  earlier.length > 0 && phaseOf(earlier) === phaseOf(later) && countOf(earlier) + 1 === countOf(later);

/** The numbered files of one body. Half only repeat another: the dump before a pass is the dump after the last. */
function inSequence(series: string, files: readonly Named[]): MirFile[] {
  const afters = files.filter(({ side }) => side === 'after');
  const results = new Set(afters.map(({ number, pass }) => `${number} ${pass}`));
  const isOpen = ({ side, number, pass }: Named): boolean => side === 'before' && !results.has(`${number} ${pass}`);
  // A pass that runs others begins under the number of the first of those, and ends under a later one.
  const opened = new Set(files.filter(isOpen).map(({ number }) => phaseOf(number)));
  const followers = new Set(afters.map(({ number }) => `${phaseOf(number)} ${countOf(number) + 1}`));
  const isRepeat = ({ side, number }: Named): boolean =>
    side === 'before' && !opened.has(phaseOf(number)) && followers.has(`${phaseOf(number)} ${countOf(number)}`);
  return files.map((file) => ({
    path: file.path,
    series,
    isRepeat: isRepeat(file),
    order: [...file.number, isOpen(file) ? 0 : file.side === 'before' ? 1 : 2],
  }));
}

function withConstEval(item: string, files: readonly Named[]): MirFile[] {
  const fork = files.filter(({ pass }) => pass === CONST_EVAL_PASS);
  const rest = files.filter(({ pass }) => pass !== CONST_EVAL_PASS);
  const goesOn = fork.length > 0 && rest.some(({ number }) => number.join() >= fork[0].number.join());
  return goesOn ? [...inSequence(item, rest), ...inSequence(item + FORKS.constEval, fork)] : inSequence(item, files);
}

function dumpsOfItem(item: string, files: readonly Named[]): MirFile[] {
  const passes = files.filter(({ side }) => side !== 'aside');
  const numbered = passes.filter(({ number }) => number.length > 0);
  if (numbered.length === 0) {
    const unordered = passes.length > 0 ? passes : [files.find(({ pass }) => pass === 'nll') ?? files[0]];
    return unordered.map(({ path }, at) => ({ path, series: item, order: [at], lane: path }));
  }
  const shim = numbered.filter(({ number, pass }) => BUILT_PHASE.test(phaseOf(number)) && SHIM_PASS.test(pass));
  // A function and its shim write their last dumps to one file, in either order.
  const own = numbered.filter((file) => !shim.includes(file) && file.pass !== LAST_DUMP);
  if (shim.length === 0 || own.length === 0) return withConstEval(item, numbered);
  return [...withConstEval(item, own), ...inSequence(item + FORKS.shim, shim)];
}

/** The files that `-Zdump-mir` writes. Those of one body are a series. */
export function mirDumpsAmong(paths: readonly string[]): DumpFile[] {
  const items = new Map<string, Named[]>();
  for (const path of paths.toSorted()) {
    const name = path.endsWith('.mir') ? readFileName(path) : undefined;
    if (name) append(items, name.item, { ...name, path });
  }
  const all = [...items].flatMap(([item, files]) => dumpsOfItem(item, files));
  return all.length > MOST_READ_TWICE ? all.filter(({ isRepeat }) => !isRepeat) : all;
}
