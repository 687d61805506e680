/**
 * Regroups the files of one source file, which go by pass, into functions, each with its dumps in the order of time.
 */

import { DumpKind, NO_TEXT } from '../../../dumps/dump-list.js';
import type { LogBuilder } from '../../../dumps/log-builder.js';
import type { FunctionFormat } from '../../../dumps/logged-function.js';
import { GCC_SYNTAX, GccParser } from '../parser.js';
import { CompileFacts } from './facts.js';
import { ancestorsOf, GccFunction, type Owner, Owners } from './owners.js';
import { type DumpName, fixupsOf, type PassFile, type PrintedBody, transformsLater } from './pass-file.js';
import { GccGaps } from './pass-order.js';
import { type PrintedFunction, placeRemarks, readRemark } from './remarks.js';

const REMARKS = {
  stream: 'GCC names no pass where all dumps go to one stream; leave out the "=FILE" to get a file for each pass',
  added: 'GCC does not say when this pass ran; it is listed where its dump fits those around it',
  inline: 'GCC carries out here what earlier IPA passes decided, too, such as calls to clones',
};
/** The IPA passes that may ask for a body, which makes GCC first apply what the earlier IPA passes decided. */
const LATE_IPA = /^(?:pta|simdclone)$/;

/** The state of one function while its dumps are being added. */
interface Progress {
  readonly source: GccFunction;
  readonly reach: Reach;
  last?: { readonly name: DumpName; readonly body: PrintedBody };
  /** The bodies from passes that `transformsLater`. They are added after the dumps of the other IPA passes. */
  readonly deferred: [DumpName, PrintedBody][];
}

/** The dumps of one compile of one source file, as functions in the catalog. */
export class TranslationUnit {
  crashedIn: GccFunction | undefined;
  private readonly progress = new Map<Owner, Progress>();
  private readonly gaps: GccGaps;
  private readonly formatOf: (owner: Owner) => FunctionFormat;

  constructor(
    files: readonly PassFile[],
    private readonly log: LogBuilder,
  ) {
    const { store, options } = log;
    const facts = new CompileFacts(files, store, () => this.functions);
    this.gaps = new GccGaps(files);
    this.formatOf = ({ name }) => ({
      syntax: GCC_SYNTAX,
      gaps: this.gaps,
      parser: () => new GccParser(name, facts, options.debugInfo === true),
      readRemark: (range) => ({ ...readRemark(store, range), name: passOfRemark.get(range.start) }),
    });
    const owners = new Owners(files, store);
    const printed = files.map((file) => this.read(file, owners.of(file)));
    for (const each of this.progress.values()) this.addDeferred(each);
    const passOfRemark = placeRemarks(files, printed, log);
    this.findClones();
    const isRemoved = removalTest(files);
    for (const { source, reach } of this.progress.values()) source.present = !isRemoved(reach);
  }

  get functions(): GccFunction[] {
    return Array.from(this.progress.values(), ({ source }) => source);
  }

  private read({ name, bodies }: PassFile, owners: readonly Owner[]): PrintedFunction[] {
    // One pass may print a function twice, as when it outlines a part of it.
    const results = name ? [...new Map(owners.map((owner, at) => [owner, at])).values()] : [...owners.keys()];
    return results.map((at) => {
      const [progress, body] = [this.progressOf(owners[at]), bodies[at]];
      if (!name) {
        const text = { start: body.start, end: body.end, remark: REMARKS.stream };
        if (body.isWhole) progress.source.add(DumpKind.State, '', body.line, text);
      } else if (transformsLater(name) && body.section) {
        progress.deferred.push([name, body]);
      } else {
        if (name.kind !== 'ipa' || (LATE_IPA.test(name.pass) && this.differs(progress, body)))
          this.addDeferred(progress);
        this.add(progress, name, body);
      }
      return { source: progress.source, body };
    });
  }

  private progressOf(owner: Owner): Progress {
    let progress = this.progress.get(owner);
    if (!progress) {
      progress = {
        source: this.log.list(new GccFunction(owner, this.log, this.formatOf(owner))),
        reach: { number: 0, isInIpa: false },
        deferred: [],
      };
      this.progress.set(owner, progress);
    }
    return progress;
  }

  private differs({ last }: Progress, { start, end }: PrintedBody): boolean {
    const { store } = this.log;
    return !last || store.text(last.body.start, last.body.end) !== store.text(start, end);
  }

  private addDeferred(progress: Progress): void {
    for (const [name, body] of progress.deferred.splice(0)) this.add(progress, name, body);
  }

  private add(progress: Progress, name: DumpName, body: PrintedBody): void {
    const { source, last } = progress;
    const { start, end, line, isWhole, crashed } = body;
    const remark = this.remarkOn(name, body);
    if (last) this.gaps.note(last.name, name, line);
    const kind = crashed ? DumpKind.Crashed : isWhole ? DumpKind.After : DumpKind.Partial;
    source.add(kind, name.title, line, isWhole ? { start, end, remark } : NO_TEXT);
    progress.last = { name, body };
    progress.reach.number = Math.max(progress.reach.number, name.number);
    progress.reach.isInIpa ||= name.kind === 'ipa';
    if (!crashed) return;
    this.crashedIn = source;
    this.log.crash(line, { pass: name.title, source });
  }

  private remarkOn(name: DumpName, body: PrintedBody): string | undefined {
    if (name.earliest !== undefined) return REMARKS.added;
    return name.title === 'inline (ipa)' && this.callsClone(body) ? REMARKS.inline : undefined;
  }

  private callsClone({ start, end }: PrintedBody): boolean {
    return /^ .*\.(?:isra|constprop)\b/m.test(this.log.store.text(start, end));
  }

  private findClones(): void {
    const bySymbol = new Map(this.functions.map((source) => [source.owner.symbol, source.name]));
    for (const source of this.functions) {
      const ancestors = ancestorsOf(source.owner.symbol);
      source.cloneOf = bySymbol.get(ancestors.find((symbol) => bySymbol.has(symbol)) ?? '') ?? ancestors.at(-1);
    }
  }
}

/** The IPA passes that end the early passes. Each prints all functions that are left, even under `-flto -c`. */
const LISTS_ALL = /^(?:remove_symbols|targetclone2?|free-fnsummary1) \(ipa\)$/;
/** Passes after the IPA passes that run on every function. Others skip some, such as those with no loop. */
const RUNS_ON_ALL =
  /^(?:optimized|(?:expand|vregs|(?:into|outof)_cfglayout|ira|reload|pro_and_epilogue|final|dfinish) \(rtl\))$/;

/** How far through the pipeline a function got. */
interface Reach {
  /** The highest pass number among the files that have the function. */
  number: number;
  /**
   * Whether an IPA pass printed it. A function that GCC generates late goes through the early passes only afterwards.
   */
  isInIpa: boolean;
}

const isDamaged = ({ isCut, bodies }: PassFile): boolean => isCut || bodies.some(({ crashed }) => crashed);

/**
 * Whether every function reached the end of the pipeline. `late` holds the files of the passes that run on all
 * functions.
 */
function isFinished(files: readonly PassFile[], late: readonly PassFile[]): boolean {
  const has = (title: string): boolean => late.some(({ name }) => name?.title === title);
  // Nobody dumps `fixup_cfg` or `vregs` alone. With either, the last tree or RTL pass must have a file too, unless the
  // compile was stopped.
  return (
    !files.some(isDamaged) &&
    (!late[0].name?.pass.startsWith('fixup_cfg') || has('optimized')) &&
    (!has('vregs (rtl)') || has('final (rtl)')) &&
    late.every(({ bodies }) => bodies.length === late[0].bodies.length)
  );
}

/**
 * Returns a test of whether GCC removed a function. Being absent from a file is not enough: the pass may skip the
 * function, or the compile may have stopped before its turn.
 */
function removalTest(files: readonly PassFile[]): (reach: Reach) => boolean {
  const fixups = fixupsOf(files).late;
  const late = files.filter(
    (file) => file.bodies.length > 0 && (fixups.includes(file) || RUNS_ON_ALL.test(file.name?.title ?? '')),
  );
  if (late.length > 0 && isFinished(files, late)) return ({ number }) => number < (late[0].name?.number ?? 0);
  const list = files.findLast((file) => LISTS_ALL.test(file.name?.title ?? '') && !isDamaged(file));
  return ({ number, isInIpa }) => isInIpa && number < (list?.name?.number ?? 0);
}
