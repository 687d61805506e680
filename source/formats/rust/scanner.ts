import type { FileFacts } from '../../input/directory.js';
import { reportMixture } from '../dumps/stale-files.js';
import type { DirectoryScanner, ScanContext } from '../format.js';
import { BodyScanner, type FoundBody } from './body-scanner.js';
import { type FileName, FORKS, isNext, type MirFile, readFileName } from './files.js';
import { listFunctions } from './functions.js';
import type { Item, MirDump } from './item.js';
import { warnOfOlderItems } from './stale.js';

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
    const side = heading?.side === 'before' || heading?.side === 'after' ? heading.side : 'aside';
    const pass = heading?.pass ?? '';
    // Bodies of one name, such as the shims for two types, are told apart by their having the same dump twice.
    const isOther = item.dumps.some((dump) => dump.pass === pass && dump.side === side);
    const dump: MirDump = { number: [], pass, side, line, range, created: 0, modified: 0 };
    if (isOther) this.items.set(line, { ...item, dumps: [dump] });
    else this.items.set(path ?? line, { ...item, dumps: [...item.dumps, dump] });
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
    this.file = file;
    this.firstLine = this.lineNumber + 1;
    this.body = undefined;
  }

  endFile(endsMidLine: boolean): void {
    const { body, firstLine: line, items } = this;
    const { path, series, isRepeat, created, modified } = this.file as MirFile & FileFacts;
    const { problems } = this.context.catalog;
    const isCutOff = this.abandon() || endsMidLine;
    if (!body && isCutOff) problems.add('cut-off', 'the file is cut off here', { line: this.lineNumber });
    else if (!body) problems.add('unreadable-file', "this is no dump of Rust's MIR, and was left out", { line });
    if (items.at(-1)?.series !== series)
      items.push({
        series,
        path: undefined,
        fork: Object.values(FORKS).find((fork) => series.endsWith(fork)),
        dumps: [],
      });
    const item = items[items.length - 1];
    const { number, pass, side } = readFileName(path) as FileName;
    item.path ??= body?.heading?.name;
    const dump = { number, pass, side, line, range: body?.range, created, modified };
    if (!isRepeat || !this.repeats(dump, item.dumps.at(-1))) item.dumps.push(dump);
  }

  /** Whether a dump before a pass is the dump after the pass before, as it must be in one compile. */
  private repeats({ number, range, line }: MirDump, previous: MirDump | undefined): boolean {
    if (!range || previous?.side !== 'after' || !previous.range) return false;
    if (!isNext(previous.number, number)) return false;
    const { store, catalog } = this.context;
    const [text, last] = [range, previous.range].map(({ start, end }) => store.text(start, end, 'latin1'));
    if (text !== last) reportMixture(catalog.problems, 'this is not what the pass before it left', { line });
    return text === last;
  }

  protected found(body: FoundBody): void {
    this.body ??= body;
  }

  protected interrupted(): void {}

  protected finish(): void {
    warnOfOlderItems(this.items, this.context.catalog.problems);
    listFunctions(this.items, this.context);
  }
}
