import type { DirectoryScanner, ScanContext } from '../../dumps/format.js';
import { reportMixture } from '../../dumps/stale-files.js';
import type { FileFacts } from '../../input/directory.js';
import { InputError } from '../../ir/problems.js';
import { BodyScanner, type FoundBody } from './body-scanner.js';
import { FORKS, forkOf, isNext, isTooOld, type MirFile, OLDEST_RUSTC, readFileName, sideOf } from './files.js';
import { listFunctions } from './functions.js';
import type { Item, MirDump } from './item.js';
import { warnOfOlderItems } from './stale.js';

function reportStray({ catalog }: ScanContext, line: number): void {
  catalog.problems.add(
    'stray-ir',
    'the MIR here is not under a signature and heading that irstep knows, and was left out',
    { line },
  );
}

/** Reads one file: a dump, several that were joined, or what `--emit=mir` writes. */
export class MirScanner extends BodyScanner {
  private readonly items = new Map<string | number, Item>();

  constructor(private readonly context: ScanContext) {
    super(context.start);
  }

  protected found({ range, line, heading, isForConstants }: FoundBody): void {
    const path = heading?.name;
    const item = this.items.get(path ?? line) ?? {
      series: undefined,
      path,
      fork: isForConstants ? FORKS.constEval : undefined,
      dumps: [],
    };
    const pass = heading?.pass ?? '';
    const side = sideOf(pass, heading?.side);
    // Bodies of one name, such as the shims for two types, are told apart by their having the same dump twice.
    const isOther = item.dumps.some((dump) => dump.pass === pass && dump.side === side);
    const dump: MirDump = { number: [], pass, side, line, range, created: 0, modified: 0 };
    if (isOther) this.items.set(line, { ...item, dumps: [dump] });
    else this.items.set(path ?? line, { ...item, dumps: [...item.dumps, dump] });
  }

  protected passedOver(line: number): void {
    reportStray(this.context, line);
  }

  protected interrupted(): void {
    this.context.catalog.problems.add('cut-off', 'a body is cut off here, and was left out', { line: this.lineNumber });
  }

  protected finish(_unfinished: string, stopped: boolean): void {
    if (this.abandon() && !stopped) this.interrupted();
    listFunctions([...this.items.values()], this.context);
  }
}

/** Reads files that each hold one body, before or after one pass. */
export class MirDirectoryScanner extends BodyScanner implements DirectoryScanner {
  private readonly items: Item[] = [];
  private file: (MirFile & FileFacts) | undefined;
  private firstLine = 1;
  private body: FoundBody | undefined;

  constructor(private readonly context: ScanContext) {
    super(0);
  }

  beginFile(file: MirFile & FileFacts): void {
    if (isTooOld(file.path))
      throw new InputError(
        `these dumps are of a rustc that is too old: irstep reads MIR from rustc 1.${OLDEST_RUSTC} on`,
      );
    this.file = file;
    this.firstLine = this.lineNumber + 1;
    this.body = undefined;
  }

  endFile(endsMidLine: boolean): void {
    const { body, firstLine: line, items } = this;
    const { path, series, isRepeat, isShared, created, modified } = this.file as MirFile & FileFacts;
    const { problems } = this.context.catalog;
    const isCutOff = this.abandon() || endsMidLine;
    const name = readFileName(path);
    if (!name) {
      // What `--emit=mir` writes has no headings, and holds each body as its last pass left it.
      const message = "this dump's name does not tell its function and pass, so it was left out; open it by itself";
      if (body?.heading) problems.add('unnamed-dump', message, { line });
      return;
    }
    if (!body && isCutOff) problems.add('cut-off', 'the file is cut off here', { line: this.lineNumber });
    else if (!body) problems.add('unreadable-file', "this is no dump of Rust's MIR, and was left out", { line });
    if (items.at(-1)?.series !== series) items.push({ series, path: undefined, fork: forkOf(series), dumps: [] });
    const item = items[items.length - 1];
    const { number, pass, side } = name;
    item.path ??= body?.heading?.name;
    const dump = { number, pass, side, line, range: body?.range, created, modified };
    if (isShared) this.addShared(dump, item, name.item);
    else if (!isRepeat || !this.repeats(dump, item.dumps.at(-1))) item.dumps.push(dump);
  }

  private haveSameText(a: MirDump, b: MirDump | undefined): boolean {
    const [first, second] = [a.range, b?.range].map(
      (range) => range && this.context.store.text(range.start, range.end, 'latin1'),
    );
    return first !== undefined && first === second;
  }

  /** The last dump of a function or of its shim only marks the end, so it has the text of its owner's dump before. */
  private addShared(dump: MirDump, shim: Item, series: string): void {
    const owners = [shim, this.items.findLast((item) => item.series === series)];
    const owner = owners.find((item) => this.haveSameText(dump, item?.dumps.at(-1)));
    const message = 'this dump may be of the function or of its shim, which write to one file, so it was left out';
    if (owner) owner.dumps.push(dump);
    else this.context.catalog.problems.add('shared-file', message, { line: dump.line });
  }

  /** Whether a dump before a pass is the dump after the pass before, as it must be in one compile. */
  private repeats(dump: MirDump, previous: MirDump | undefined): boolean {
    if (!dump.range || previous?.side !== 'after' || !previous.range) return false;
    if (!isNext(previous.number, dump.number)) return false;
    if (this.haveSameText(dump, previous)) return true;
    reportMixture(this.context.catalog.problems, 'this is not what the pass before it left', { line: dump.line });
    return false;
  }

  protected found(body: FoundBody): void {
    if (this.body) this.passedOver(body.line);
    this.body ??= body;
  }

  protected passedOver(line: number): void {
    if (this.file && readFileName(this.file.path)) reportStray(this.context, line);
  }

  protected interrupted(): void {}

  protected finish(): void {
    warnOfOlderItems(this.items, this.context.catalog.problems);
    listFunctions(this.items, this.context);
  }
}
