import type { DumpFile } from '../../dumps/format.js';
import { append } from '../../ir/collections.js';

/** What the name of a dump file says. */
export interface FileName {
  /** The crate and the item: `shop.total-{closure#0}`. */
  readonly item: string;
  /** Dialect, phase and count: `2-2-008`. Empty under `-Zdump-mir-exclude-pass-number`, and for an `extra` dump. */
  readonly number: readonly number[];
  readonly pass: string;
  /** `extra` is a dump that a pass writes while it runs, such as the borrow checker's `nll`. */
  readonly side: 'before' | 'after' | 'extra';
}

/**
 * `CRATE.ITEM.NUMBER.PASS.SIDE.mir`. An item may hold dots, so the name is split from the right. Older releases number
 * a file `005-015`.
 */
const NAME = /^([^./]+\.[^/]+?)\.(?:(\d+-\d+(?:-\d+)?|-{7})\.)?([^./]+)\.(before|after|\d+)\.mir$/;
const NO_NUMBER = '-------';

/** 49 for rustc 1.49. Older releases begin each file's name with `rustc`, and not with its crate. */
export const OLDEST_RUSTC = 49;
export const isTooOld = (path: string): boolean => /^rustc\..*\.\d{3}-\d{3}\./.test(path);

/** Up to rustc 1.66, the dump of a body as it was built has this name, and no number. */
export const OLD_FIRST_DUMP = 'mir_map';
/**
 * The extra dumps that only show the item's body again: with the notes of an analysis, or during a coroutine's
 * `StateTransform`. Any other extra dump is a separate body, such as `coroutine_drop`.
 */
const VIEW =
  /^(?:nll|renumber|polonius|.*-dataflow|(?:coroutine|generator)_(?:before|async_drop_expand|pre-elab|post-transform|resume))$/;
/** The one pass that runs on the copy of a `const fn` that is kept for evaluating constants. */
const CONST_EVAL_PASS = 'CtfeLimit';
/** The passes of a shim, which are numbered in the first phase. A function meets them in later phases. */
const SHIM_PASS =
  /^(?:MentionedItems|NoLandingPads|AddMovesForPackedDrops|Derefer|RemoveNoopLandingPads|SimplifyCfg-make_shim|InstSimplify.*|ForceInline|AbortUnwindingCalls|AddCallGuards)$/;
/** The passes that run on a function in the first phase. */
const FIRST_PASS =
  /^(?:built|SimplifyCfg-(?:initial|promote-consts)|\w*Check\w*|FunctionItemReferences|PromoteTemps|InstrumentCoverage)$/;
/** The first phase, in each release's numbering: older releases have no dialect, and rustc 1.63 counts from 0. */
const FIRST_PHASES = ['1,1', '0', '1'];
/** rustc 1.63 runs this pass separately, and then counts the passes of its phase from 0 again. */
const UNCOUNTED_PASS = 'RemoveFalseEdges';
const LAST_DUMP = 'runtime-optimized';

/** Repeated dumps are read only to detect two compiles. Up to this many files, that costs tenths of a second. */
const MOST_READ_TWICE = 10_000;

/** rustc dumps the glue that it generates for a type, such as `drop_in_place`, under these items of `core`. */
export const GLUE = /^core\.(?:(?:ptr|future)-[^.]*drop_|clone-Clone-|ops-function-Fn|marker-FnPtr-)/;

/** Suffixes for the bodies that rustc derives from a function, and dumps under that function's name. */
export const VARIANTS = { constEval: '::{const-eval}', shim: '::{shim}' } as const;

/** The suffix of a series: one of `VARIANTS`, or the name of an extra dump, as in `::{coroutine_drop}`. */
export const variantOf = (series: string): string | undefined => /::\{[^{}]+\}$/.exec(series)?.[0];

/** `word` is `before`, `after` or the number of an extra dump, from a file's name or a heading. */
export function sideOf(pass: string, word: string | undefined): FileName['side'] {
  if (word === 'before' || word === 'after') return word;
  return pass === OLD_FIRST_DUMP ? 'after' : 'extra';
}

export function readFileName(path: string): FileName | undefined {
  const [, item, digits, pass, ending] = NAME.exec(path) ?? [];
  if (item === undefined) return undefined;
  const side = sideOf(pass, ending);
  if (pass === OLD_FIRST_DUMP) return { item, number: digits ? [0, -1] : [], pass, side };
  if (digits === NO_NUMBER || side === 'extra') return { item, number: [], pass, side: 'extra' };
  const number = digits?.split('-').map(Number) ?? [];
  const isUncounted = pass === UNCOUNTED_PASS && countOf(number) === 0;
  return { item, number: isUncounted ? number.with(-1, -1) : number, pass, side };
}

export interface MirFile extends DumpFile {
  /** Whether it is the dump before a pass, and so should equal the dump after the previous pass. */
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

/** Orders the numbered files of one body. The dump before a pass is marked if it repeats the previous dump. */
function inSequence(series: string, files: readonly Named[]): MirFile[] {
  const afters = files.filter(({ side }) => side === 'after');
  const results = new Set(afters.map(({ number, pass }) => `${number} ${pass}`));
  const isOpen = ({ side, number, pass }: Named): boolean => side === 'before' && !results.has(`${number} ${pass}`);
  // A pass that runs other passes begins under the number of the first of them, and ends under a later number.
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
  const variant = files.filter(({ pass }) => pass === CONST_EVAL_PASS);
  const rest = files.filter(({ pass }) => pass !== CONST_EVAL_PASS);
  const goesOn = variant.length > 0 && rest.some(({ number }) => number.join() >= variant[0].number.join());
  return goesOn
    ? [...inSequence(item, rest), ...inSequence(item + VARIANTS.constEval, variant)]
    : inSequence(item, files);
}

/** The files that belong to a shim. A pass with an unknown name does if it fills a gap in the shim's numbers. */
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
    ...inSequence(item + VARIANTS.shim, shim),
    ...inSequence(item + VARIANTS.shim, last).map((file) => ({ ...file, isShared: own.length > 0 })),
  ];
}

const unordered = (series: string, files: readonly Named[]): MirFile[] =>
  files.map(({ path }, at) => ({ path, series, order: [at], lane: path }));

function dumpsOfItem(item: string, files: readonly Named[]): MirFile[] {
  const passes = files.filter(({ side }) => side !== 'extra');
  const extras = files.filter(({ side }) => side === 'extra');
  const views = extras.filter(({ pass }) => VIEW.test(pass));
  const byBody = new Map<string, Named[]>();
  for (const file of extras) if (!VIEW.test(file.pass)) append(byBody, `${item}::{${file.pass}}`, file);
  const bodies = [...byBody].flatMap(([series, own]) => unordered(series, own));
  const numbered = passes.filter(({ number }) => number.length > 0);
  if (numbered.length > 0) return [...withShim(item, numbered), ...bodies];
  const view = views.find(({ pass }) => pass === 'nll') ?? views[0];
  return [...unordered(item, passes.length > 0 || !view ? passes : [view]), ...bodies];
}

/**
 * Picks the files that `-Zdump-mir` writes. The files of one body form a series. Any other `.mir` file forms a series
 * alone, so that the scanner can report it.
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
