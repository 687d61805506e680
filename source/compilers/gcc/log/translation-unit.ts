/** Regroups the dumps of one source file from a file per pass into functions, each with its dumps in order. */

import { DumpKind, NO_TEXT, type Range } from '../../../dumps/dump-list.js';
import type { LogBuilder } from '../../../dumps/log-builder.js';
import type { FunctionFormat } from '../../../dumps/logged-function.js';
import { cached } from '../../../ir/collections.js';
import { chainOf } from '../assembly/chain.js';
import { LAST_PASS } from '../assembly/file.js';
import type { AssemblyFinder } from '../assembly/finder.js';
import { listAssembly } from '../assembly/listing.js';
import { tieLines } from '../assembly/ties.js';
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
const CALLS_CLONE = /^ .*\.(?:isra|constprop)\b/m;

/** The state of one function while its dumps are being added. */
interface Progress {
  readonly source: GccFunction;
  /** The highest pass number among the files that have the function. */
  lastPass: number;
  /** Whether an IPA pass printed it. Functions that GCC generates late meet the early passes only afterwards. */
  isInIpa: boolean;
  last?: { readonly name: DumpName; readonly body: PrintedBody };
  /** The bodies from passes that `transformsLater`. They are added after the dumps of the other IPA passes. */
  readonly deferred: [DumpName, PrintedBody][];
}

export class TranslationUnit {
  crashedIn: GccFunction | undefined;
  private readonly progress = new Map<Owner, Progress>();
  private readonly gaps: GccGaps;
  private readonly formatOf: (owner: Owner) => FunctionFormat;

  constructor(
    files: readonly PassFile[],
    private readonly log: LogBuilder,
    assembly?: AssemblyFinder,
  ) {
    const { store, options } = log;
    const facts = new CompileFacts(files, store, () => this.functions);
    this.gaps = new GccGaps(files);
    this.formatOf = ({ name }) => ({
      syntax: GCC_SYNTAX,
      gaps: this.gaps,
      parser: (shapes) => new GccParser(name, facts, options.debugInfo === true, shapes),
      readRemark: (range) => ({ ...readRemark(store, range), name: passOfRemark.get(range.start) }),
    });
    const owners = new Owners(files, store);
    const printed = files.map((file) => this.read(file, owners.of(file)));
    for (const each of this.progress.values()) this.addDeferred(each);
    const passOfRemark = placeRemarks(files, printed, log);
    this.findClones();
    const isRemoved = removalTest(files);
    for (const each of this.progress.values()) each.source.present = !isRemoved(each);
    if (assembly) this.addAssembly(assembly, files, printed);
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
        if (body.isWhole) progress.source.dump(DumpKind.State, '', body.line, text);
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
    return cached(this.progress, owner, () => {
      const source = this.log.list(new GccFunction(owner, this.log, this.formatOf(owner)));
      return { source, lastPass: 0, isInIpa: false, deferred: [] };
    });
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
    source.dump(kind, name.title, line, isWhole ? { start, end, remark } : NO_TEXT);
    progress.last = { name, body };
    progress.lastPass = Math.max(progress.lastPass, name.number);
    progress.isInIpa ||= name.kind === 'ipa';
    if (!crashed) return;
    this.crashedIn = source;
    this.log.crash(line, { pass: name.title, source });
  }

  private remarkOn({ earliest, title }: DumpName, { start, end }: PrintedBody): string | undefined {
    if (earliest !== undefined) return REMARKS.added;
    return title === 'inline (ipa)' && CALLS_CLONE.test(this.log.store.text(start, end)) ? REMARKS.inline : undefined;
  }

  private addAssembly(
    assembly: AssemblyFinder,
    files: readonly PassFile[],
    printed: readonly PrintedFunction[][],
  ): void {
    const { log } = this;
    const final = files.findLast(({ name }) => name?.title === LAST_PASS);
    if (!assembly.isWhole || !final || !assembly.belongsTo(final, log.store)) {
      const [code, why] = assembly.isWhole
        ? ['stale-files', 'does not go with the last RTL dump']
        : ['cut-off', 'is cut off'];
      log.warn(code, `this assembly ${why}, and was left out`, assembly.line);
      return;
    }
    const ranges = assembly.rangesOf(final.bodies.flatMap(({ section }) => section?.symbol ?? []));
    const textOf = ({ start, end }: Range): string => log.store.text(start, end);
    for (const { source, body } of printed[files.indexOf(final)]) {
      // The symbol may have changed since the function was named.
      const range = body.isWhole && ranges.get(body.section?.symbol ?? '');
      if (range) source.assembly = (last) => tieLines(listAssembly(textOf(range)), chainOf(textOf(body), last));
    }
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

const isDamaged = ({ isCut, bodies }: PassFile): boolean => isCut || bodies.some(({ crashed }) => crashed);

/** Whether every function reached the end of the pipeline. `late` are the files of passes that skip none. */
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
function removalTest(files: readonly PassFile[]): (progress: Progress) => boolean {
  const fixups = fixupsOf(files).late;
  const late = files.filter(
    (file) => file.bodies.length > 0 && (fixups.includes(file) || RUNS_ON_ALL.test(file.name?.title ?? '')),
  );
  if (late.length > 0 && isFinished(files, late)) return ({ lastPass }) => lastPass < (late[0].name?.number ?? 0);
  const list = files.findLast((file) => LISTS_ALL.test(file.name?.title ?? '') && !isDamaged(file));
  return ({ lastPass, isInIpa }) => isInIpa && lastPass < (list?.name?.number ?? 0);
}
