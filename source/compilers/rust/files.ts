import type { DumpFile } from '../../dumps/format.js';
import { append } from '../../ir/multimap.js';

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
const NAME = /^([^./]+\.[^/]+?)\.(?:(\d+-\d+(?:-\d+)?|-{7})\.)?([^./]+)\.(before|after|\d+)\.mir$/;
const NO_NUMBER = '-------';

/** 49 for rustc 1.49. Older releases begin each file's name with `rustc`, and not with its crate. */
export const OLDEST_RUSTC = 49;
export const isTooOld = (path: string): boolean => /^rustc\..*\.\d{3}-\d{3}\./.test(path);

/** Up to rustc 1.66, the dump of a body as it was built has this name, and no number. */
export const OLD_FIRST_DUMP = 'mir_map';
/**
 * The dumps that show a body which the passes' dumps have too: with the notes of an analysis, or on its way through a
 * coroutine's `StateTransform`. Any other dump with no number is a body of its own, such as `coroutine_drop`.
 */
const VIEW =
  /^(?:nll|renumber|polonius|.*-dataflow|(?:coroutine|generator)_(?:before|async_drop_expand|pre-elab|post-transform|resume))$/;
/** The one pass that runs on the copy of a `const fn` that is kept for evaluating constants. */
const CONST_EVAL_PASS = 'CtfeLimit';
/** The passes of a shim, which are numbered as if it had just been built. A function meets them in later phases. */
const SHIM_PASS =
  /^(?:MentionedItems|NoLandingPads|AddMovesForPackedDrops|Derefer|RemoveNoopLandingPads|SimplifyCfg-make_shim|InstSimplify.*|ForceInline|AbortUnwindingCalls|AddCallGuards)$/;
/** Those of a function in that phase. */
const FIRST_PASS =
  /^(?:built|SimplifyCfg-(?:initial|promote-consts)|\w*Check\w*|FunctionItemReferences|PromoteTemps|InstrumentCoverage)$/;
/** Older releases number no dialect, and rustc 1.63 counts from 0. */
const FIRST_PHASES = ['1,1', '0', '1'];
/** rustc 1.63 runs this pass on its own, and then counts the passes of its phase from 0 again. */
const UNCOUNTED_PASS = 'RemoveFalseEdges';
const LAST_DUMP = 'runtime-optimized';

/** Repeats are read only to notice two compiles. Up to this many files, that costs a few tenths of a second. */
const MOST_READ_TWICE = 10_000;

/** The items of the standard library under whose names rustc dumps the code that it makes for a type. */
export const GLUE = /^core\.(?:(?:ptr|future)-[^.]*drop_|clone-Clone-|ops-function-Fn|marker-FnPtr-)/;

/** rustc dumps these bodies under the name of the function that it makes them from. They end a series, and a name. */
export const FORKS = { constEval: '::{const-eval}', shim: '::{shim}' } as const;

/** What a series adds to the name of its item: one of `FORKS`, or the name of a dump with no number. */
export const forkOf = (series: string): string | undefined => /::\{[^{}]+\}$/.exec(series)?.[0];

/** `word` follows the pass in a file's name, and stands before it in a heading. */
export function sideOf(pass: string, word: string | undefined): FileName['side'] {
  if (word === 'before' || word === 'after') return word;
  return pass === OLD_FIRST_DUMP ? 'after' : 'aside';
}

export function readFileName(path: string): FileName | undefined {
  const [, item, digits, pass, ending] = NAME.exec(path) ?? [];
  if (item === undefined) return undefined;
  const side = sideOf(pass, ending);
  if (pass === OLD_FIRST_DUMP) return { item, number: digits ? [0, -1] : [], pass, side };
  if (digits === NO_NUMBER || side === 'aside') return { item, number: [], pass, side: 'aside' };
  const number = digits?.split('-').map(Number) ?? [];
  const isUncounted = pass === UNCOUNTED_PASS && countOf(number) === 0;
  return { item, number: isUncounted ? number.with(-1, -1) : number, pass, side };
}

export interface MirFile extends DumpFile {
  /** Whether it is the dump before a pass, and so has the text of the dump after the last. */
  readonly isRepeat?: boolean;
  /** Whether a function and its shim both write this file, so that only its text tells whose it is. */
  readonly isShared?: boolean;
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

/** The files that are of a shim. That of a pass which is not known by name is, if the shim's count has room for it. */
function shimAmong(item: string, files: readonly Named[]): Named[] {
  // A promoted constant has no shim, and the oldest releases number all of its passes as the first phase.
  if (GLUE.test(item) || /-promoted\[\d+\]$/.test(item)) return [];
  const passes = files.filter(({ pass }) => pass !== OLD_FIRST_DUMP);
  const phase = FIRST_PHASES.find((each) => passes.some(({ number }) => phaseOf(number) === each));
  const first = passes.filter(({ number, pass }) => phaseOf(number) === phase && !FIRST_PASS.test(pass));
  const counts = new Set(first.filter(({ pass }) => SHIM_PASS.test(pass)).map(({ number }) => countOf(number)));
  const hasRoom = (count: number): boolean => !counts.has(count) && (counts.has(count - 1) || counts.has(count + 1));
  return first.filter(({ number, pass }) => SHIM_PASS.test(pass) || hasRoom(countOf(number)));
}

function withShim(item: string, files: readonly Named[]): MirFile[] {
  const shim = shimAmong(item, files);
  if (shim.length === 0) return withConstEval(item, files);
  const last = files.filter(({ pass }) => pass === LAST_DUMP);
  const own = files.filter((file) => !shim.includes(file) && !last.includes(file));
  return [
    ...withConstEval(item, own),
    ...inSequence(item + FORKS.shim, shim),
    ...inSequence(item + FORKS.shim, last).map((file) => ({ ...file, isShared: own.length > 0 })),
  ];
}

const unordered = (series: string, files: readonly Named[]): MirFile[] =>
  files.map(({ path }, at) => ({ path, series, order: [at], lane: path }));

function dumpsOfItem(item: string, files: readonly Named[]): MirFile[] {
  const passes = files.filter(({ side }) => side !== 'aside');
  const asides = files.filter(({ side }) => side === 'aside');
  const views = asides.filter(({ pass }) => VIEW.test(pass));
  const bodies = [...new Set(asides.filter((file) => !views.includes(file)).map(({ pass }) => pass))].flatMap((name) =>
    unordered(
      `${item}::{${name}}`,
      asides.filter(({ pass }) => pass === name),
    ),
  );
  const numbered = passes.filter(({ number }) => number.length > 0);
  if (numbered.length > 0) return [...withShim(item, numbered), ...bodies];
  const view = views.find(({ pass }) => pass === 'nll') ?? views[0];
  return [...unordered(item, passes.length > 0 || !view ? passes : [view]), ...bodies];
}

/**
 * The files that `-Zdump-mir` writes. Those of one body are a series. Any other `.mir` file among them is a series of
 * its own, so that it is looked into.
 */
export function mirDumpsAmong(paths: readonly string[]): DumpFile[] {
  const items = new Map<string, Named[]>();
  const others: MirFile[] = [];
  for (const path of paths.filter((each) => each.endsWith('.mir')).sort()) {
    const name = readFileName(path);
    if (name) append(items, name.item, { ...name, path });
    else others.push({ path, series: path, order: [] });
  }
  if (items.size === 0) return [];
  const all = [...[...items].flatMap(([item, files]) => dumpsOfItem(item, files)), ...others];
  return all.length > MOST_READ_TWICE ? all.filter(({ isRepeat }) => !isRepeat) : all;
}
