import { DumpKind, NO_TEXT, type PassNames } from '../../../dumps/dump-list.js';
import type { ScanContext } from '../../../dumps/format.js';
import type { Log } from '../../../dumps/logged-function.js';
import type { UniqueNames } from '../../../dumps/unique-names.js';
import { excerpt } from '../../../ir/problems.js';
import { GccParser } from '../parser.js';
import { readRemark } from './chatter.js';
import { UnitFacts } from './facts.js';
import { type DumpName, transformsLater } from './file-names.js';
import { ancestorsOf, GccFunction } from './function.js';
import { GccGaps } from './gaps.js';
import { type Owner, Owners } from './owners.js';
import type { PassFile, PrintedBody } from './pass-file.js';
import { placeRemarks, type Run } from './remarks.js';
import { type Reach, removalTest } from './removed.js';

const REMARKS = {
  stream: 'GCC names no pass where all dumps go to one stream; leave out the "=FILE" to get a file for each pass',
  added: 'GCC does not say when this pass ran; it is listed where its dump fits those around it',
  inline: 'GCC carries out here what earlier IPA passes decided, too, such as calls to clones',
};
/** The IPA passes that may ask for a body, which makes GCC first carry out what the others decided. */
const LATE_IPA = /^(?:pta|simdclone)$/;

/** A function's dumps, as they are put in order. */
interface Progress {
  readonly source: GccFunction;
  readonly reach: Reach;
  last?: { readonly name: DumpName; readonly body: PrintedBody };
  /** Bodies that IPA passes printed when their work was carried out, which is after the last of them has run. */
  readonly deferred: [DumpName, PrintedBody][];
}

/** The dumps of one compile of one source file, as functions in the catalog. */
export class Unit {
  private readonly progress = new Map<Owner, Progress>();
  private readonly gaps: GccGaps;
  private readonly log: (owner: Owner) => Log;

  constructor(
    private readonly files: readonly PassFile[],
    private readonly context: ScanContext,
    passNames: PassNames,
    private readonly names: UniqueNames,
  ) {
    const { store, options } = context;
    const facts = new UnitFacts(files, store, () => this.functions);
    const gaps = new GccGaps(files);
    this.gaps = gaps;
    this.log = ({ name }) => ({
      store,
      passNames,
      gaps,
      parser: () => new GccParser(name, facts, options.debugInfo === true),
      readRemark: (range) => ({ ...readRemark(store, range), name: passOfRemark.get(range.start) }),
    });
    const owners = new Owners(files, store);
    const runs = files.map((file) => this.read(file, owners.of(file)));
    for (const each of this.progress.values()) this.addDeferred(each);
    const passOfRemark = placeRemarks(files, runs, context);
    this.findClones();
    const isRemoved = removalTest(files);
    for (const { source, reach } of this.progress.values()) source.present = !isRemoved(reach);
  }

  private get functions(): GccFunction[] {
    return Array.from(this.progress.values(), ({ source }) => source);
  }

  /** Says of each function which source file it is from. */
  nameModule(): void {
    for (const source of this.functions) source.module = this.files[0].name?.stem;
  }

  private read({ name, bodies }: PassFile, owners: readonly Owner[]): Run[] {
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
        source: new GccFunction(this.names.claim(owner.symbol), owner, this.log(owner)),
        reach: { number: 0, isInIpa: false },
        deferred: [],
      };
      this.progress.set(owner, progress);
      this.context.catalog.functions.push(progress.source);
    }
    return progress;
  }

  private differs({ last }: Progress, { start, end }: PrintedBody): boolean {
    const { store } = this.context;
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
    const { catalog } = this.context;
    catalog.crashedIn = source;
    catalog.problems.add('compiler-crash', `the compiler crashed in ${name.title} on ${excerpt(source.name, 200)}`, {
      line,
    });
  }

  private remarkOn(name: DumpName, body: PrintedBody): string | undefined {
    if (name.earliest !== undefined) return REMARKS.added;
    return name.title === 'inline (ipa)' && this.callsClone(body) ? REMARKS.inline : undefined;
  }

  private callsClone({ start, end }: PrintedBody): boolean {
    return /^ .*\.(?:isra|constprop)\b/m.test(this.context.store.text(start, end));
  }

  private findClones(): void {
    const bySymbol = new Map(this.functions.map((source) => [source.owner.symbol, source.name]));
    for (const source of this.functions) {
      const ancestors = ancestorsOf(source.owner.symbol);
      source.cloneOf = bySymbol.get(ancestors.find((symbol) => bySymbol.has(symbol)) ?? '') ?? ancestors.at(-1);
    }
  }
}
