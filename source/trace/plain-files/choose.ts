/** Picks the plain files of a directory that hold a program at some stage, and puts them in order. */
import { looksLikeCode, STAGES } from '../../compilers/index.js';
import type { ReadOptions } from '../../dumps/format.js';
import { describeBinary } from '../../input/binary.js';
import { looksEncoded } from '../../input/decode.js';
import { type DirectoryInput, IS_DIRECTORY } from '../../input/directory.js';
import { append } from '../../ir/collections.js';
import type { Problems } from '../../ir/problems.js';
import { detectFormat, formatsFor } from '../detect.js';
import { extensionOf, inNaturalOrder, type Numbered, numberFiles, numbersIn, stemOf, withoutPacking } from './names.js';
import { byMeaning, startAmong } from './order.js';

/** Hidden files, and what editors and `patch` leave behind. */
const LEFTOVER = /^[.#]|~$|\.(?:bak|orig|rej|old|save|sw[a-p]|tmp)$/i;
const DOCUMENT =
  /^(?:readme|licen[cs]e|copying|changelog|notes|todo|makefile|dockerfile|cmakelists)(?:\.\w+)?$|\.(?:md|rst|html?|css|jsonl?|ya?ml|toml|ini|lock|xml|[ct]sv|dot|svg|diff|patch)$/i;
const SOURCE =
  /\.(?:[ch](?:c|h|pp|xx)?|cuh?|cl|mm?|rs|go|pyi?|[cm]?[jt]sx?|java|kt|scala|cs|swift|zig|d|hs|mli?|jl|lua|rb|pl|php|f(?:\d\d)?|sql|(?:ba|z)?sh|cmake|mk|td|glsl|hlsl|wgsl|vert|frag|comp)$/i;
/** The share of its lines that a file of unknown text must have in common with the next, to be the same program. */
const LEAST_SHARED = 0.3;

export interface ChosenFile {
  readonly name: string;
  /** Set if it has a place among the others, but is not to be read. */
  readonly whyUnread?: string;
  /** Set if files seem to be missing just before it. */
  readonly followsGap?: boolean;
}

/** The files of one compile, in order. */
export interface Series {
  readonly name?: string;
  readonly files: readonly ChosenFile[];
  /** Set if the names do not show that each file is a pass, so that one which cannot be read is not listed as one. */
  readonly isGuess?: boolean;
}

const stageOf = (name: string): number => STAGES.indexOf(extensionOf(name));
const byName = (a: string, b: string): number => inNaturalOrder(a, b) || (a < b ? -1 : 1);

/** Two stages of one program have many lines in common, apart from numbers. Two source files do not. */
function areAlike(a: string, b: string): boolean {
  const [ours, theirs] = [a, b].map((text) => new Set(text.replace(/\d+/g, '').match(/\w.*/g)));
  return [...ours].filter((line) => theirs.has(line)).length >= LEAST_SHARED * Math.min(ours.size, theirs.size);
}

class Chooser {
  /** The first bytes of each file that may hold IR, as Latin-1. */
  private readonly heads = new Map<string, string>();
  /** Why each other file does not. */
  private readonly others = new Map<string, string>();

  constructor(
    directory: DirectoryInput,
    private readonly options: ReadOptions,
    private readonly problems: Problems,
  ) {
    const names = new Set(directory.list(() => false).sort(byName));
    for (const name of names) {
      const plain = withoutPacking(name);
      if (LEFTOVER.test(plain) || DOCUMENT.test(plain) || (plain !== name && names.has(plain))) continue;
      const head = directory.head(name);
      if (typeof head === 'string') this.others.set(name, head);
      else if (SOURCE.test(plain) && options.profile === undefined)
        this.others.set(name, 'it is source code, read only if you name the files');
      else if (plain === name && !looksEncoded(head) && describeBinary(head, name, []))
        this.others.set(name, 'it is binary; disassemble it to a file of text');
      else this.heads.set(name, head.toString('latin1'));
    }
  }

  choose(): Series[] {
    const names = [...this.heads.keys()];
    const staged = this.byStage(names);
    const numbers = this.numberedPasses(names);
    const isStaged = staged.length > 0 && staged.flatMap(({ files }) => files).length >= numbers.size;
    const series = isStaged
      ? staged
      : numbers.size > 0
        ? this.withStart(
            this.byNumber(numbers),
            names.filter((name) => !numbers.has(name)),
          )
        : this.unordered(names);
    if (series.length === 0) this.explainNone();
    const chosen = new Set(series.flatMap(({ files }) => files.map(({ name }) => name)));
    for (const file of names.filter((name) => !chosen.has(name))) {
      const message = 'its name gives it no place among the other files, so it was left out';
      this.problems.add('unplaced-file', `${message}; to include it, name the files in order`, { file });
    }
    return series;
  }

  /** Where most files are numbered but are not read, or there are only folders, says so of the first. */
  private explainNone(): void {
    const { others, heads } = this;
    const numbered = [...numberFiles([...others.keys()]).keys()];
    const hasOnlyFolders = heads.size === 0 && [...others.values()].every((why) => why === IS_DIRECTORY);
    const [file] = 2 * numbered.length > others.size + heads.size ? numbered : hasOnlyFolders ? others.keys() : [];
    if (file !== undefined) this.problems.add('unreadable-file', others.get(file) as string, { file });
  }

  /** Any folder has a few names with numbers. They count passes if most of the files that may be IR have one. */
  private numberedPasses(names: readonly string[]): Map<string, Numbered> {
    const numbers = numberFiles(names);
    const numbered = [...numbers.keys()];
    if (numbered.length === names.length && 2 * numbers.size > names.length + this.others.size) return numbers;
    const known = names.filter((name) => this.isKnown(name));
    const knownNumbered = known.filter((name) => numbers.has(name)).length;
    if (knownNumbered > 0) return 2 * knownNumbered >= known.length ? numbers : new Map();
    const isMost = 2 * numbers.size > names.length + this.others.size;
    return isMost || (2 * numbers.size >= names.length && this.versionsOfOneText(numbered).length > 0)
      ? numbers
      : new Map();
  }

  private isKnown(name: string): boolean {
    if (withoutPacking(name) !== name) return stageOf(name) >= 0;
    const head = this.heads.get(name) as string;
    return this.options.profile !== undefined || detectFormat(head, formatsFor(this.options)) !== undefined;
  }

  /** Files such as `k.ttir` and `k.ptx`, which differ only in an extension that says how far they are lowered. */
  private byStage(names: readonly string[]): Series[] {
    const byStem = new Map<string, string[]>();
    for (const name of names) if (stageOf(name) >= 0) append(byStem, stemOf(name), name);
    const stems = [...byStem];
    if (stems.some(([stem, files]) => files.length < 2 || (stems.length > 1 && /^\d/.test(stem)))) return [];
    return stems
      .filter(([, files]) => files.some((name) => this.isKnown(name)))
      .map(([name, files]) => ({
        name,
        files: files.sort((a, b) => stageOf(a) - stageOf(b)).map((file) => ({ name: file })),
      }));
  }

  /** Puts a file such as `input.ll` before the only series. */
  private withStart(all: Series[], unnumbered: readonly string[]): Series[] {
    if (all.length !== 1) return all;
    const [{ name, files }] = all;
    const mayBeIr = (file: string): boolean => this.isKnown(file) || extensionOf(file) === extensionOf(files[0].name);
    const start = startAmong(unnumbered.filter(mayBeIr));
    return start === undefined ? all : [{ name, files: [{ name: start }, ...files] }];
  }

  private byNumber(numbers: ReadonlyMap<string, Numbered>): Series[] {
    const bySeries = new Map<string, (ChosenFile & Numbered)[]>();
    for (const [name, numbered] of numbers) append(bySeries, numbered.series, { name, ...numbered });
    const taken = new Set(Array.from(numbers.values(), ({ series, number }) => series + number));
    // A file that fills a gap in the numbers is a pass, even if it cannot be read.
    for (const [name, whyUnread] of this.others) {
      const place = numbersIn(name).find(({ series, number }) => bySeries.has(series) && !taken.has(series + number));
      if (place) append(bySeries, place.series, { name, whyUnread, ...place });
    }
    return Array.from(bySeries, ([series, files]) => {
      const byNumber = (a: Numbered, b: Numbered): number => inNaturalOrder(a.number, b.number);
      files.sort(
        (a, b) =>
          byNumber(a, b) || stageOf(a.name) - stageOf(b.name) || byMeaning(a.name, b.name) || byName(a.name, b.name),
      );
      for (const [at, file] of files.entries()) {
        if (at === 0 || byNumber(files[at - 1], file) !== 0 || byMeaning(files[at - 1].name, file.name) < 0) continue;
        const message = `it has the same number as ${files[at - 1].name}, so their order is a guess`;
        this.problems.add('guessed-order', `${message}; one may be left from an earlier compile`, { file: file.name });
      }
      return { name: series.replace(/[-_. ]+$/, '') || undefined, files: this.markGaps(files) };
    });
  }

  /** Only where most numbers are consecutive: some compilers count by tens, or skip the passes that change nothing. */
  private markGaps(files: readonly (ChosenFile & Numbered)[]): readonly ChosenFile[] {
    if (files.some(({ number }) => /\D/.test(number))) return files;
    const steps = files.map(({ number }, at) => (at === 0 ? 0 : Number(number) - Number(files[at - 1].number)));
    if (steps.filter((step) => step === 1).length <= steps.filter((step) => step > 1).length) return files;
    return files.map((file, at) => {
      if (steps[at] <= 1) return file;
      const message = `the numbers jump from ${files[at - 1].number} to ${file.number}`;
      this.problems.add('missing-file', `${message}, so it may show the changes of missing passes too`, {
        file: file.name,
      });
      return { ...file, followsGap: true };
    });
  }

  /** With no numbers, only the content shows that files are IR: a reader knows them, or they are versions of one text. */
  private unordered(names: readonly string[]): Series[] {
    const known = new Set(names.filter((name) => this.isKnown(name)).map(extensionOf));
    const files =
      known.size > 0
        ? names.filter((name) => this.isKnown(name) || stageOf(name) >= 0 || this.isEmptyLike(name, known))
        : this.versionsOfOneText(names);
    const haveStages = files.every((name) => stageOf(name) >= 0);
    if (haveStages) files.sort((a, b) => stageOf(a) - stageOf(b));
    const isPair = files.length === 2 && byMeaning(files[0], files[1]) !== 0;
    const start = isPair ? undefined : startAmong(files);
    if (isPair) files.sort(byMeaning);
    if (start) files.unshift(...files.splice(files.indexOf(start), 1));
    if (!isPair && files.length > (haveStages ? new Set(files.map(stageOf)).size : 1)) {
      const message = `the files have no numbers, so ${start ? `after ${start} ` : ''}they are in the order of their names`;
      this.problems.add('guessed-order', `${message}; for another order, name them one by one`);
    }
    return files.length === 0 ? [] : [{ files: files.map((name) => ({ name })), isGuess: true }];
  }

  private isEmptyLike(name: string, extensions: ReadonlySet<string>): boolean {
    return this.heads.get(name) === '' && extensions.has(extensionOf(name));
  }

  private versionsOfOneText(names: readonly string[]): string[] {
    const headOf = (name: string): string => this.heads.get(name) as string;
    const code = names.filter((name) => looksLikeCode(headOf(name)));
    const alike = code.slice(1).filter((name, at) => areAlike(headOf(code[at]), headOf(name)));
    return alike.length > 0 && alike.length >= (code.length - 1) / 2 ? code : [];
  }
}

/** Empty if the directory holds no IR. What may be IR and is left out, and any order that is a guess, is reported. */
export const choosePlainFiles = (directory: DirectoryInput, options: ReadOptions, problems: Problems): Series[] =>
  new Chooser(directory, options, problems).choose();
