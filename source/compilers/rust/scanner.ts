/** Finds the bodies in rustc's MIR, in one file or in the directory of `-Zdump-mir`, and groups them by item. */

import type { Range } from '../../dumps/dump-list.js';
import type { DirectoryScanner } from '../../dumps/format.js';
import { LineScanner } from '../../dumps/line-scanner.js';
import { leftOverTest, reportMixture } from '../../dumps/stale-files.js';
import { decode } from '../../dumps/text.js';
import type { FileFacts } from '../../input/directory.js';
import { append } from '../../ir/collections.js';
import { InputError, type Problems } from '../../ir/problems.js';
import { isNext, isTooOld, type MirFile, OLDEST_RUSTC, readFileName, sideOf, VARIANTS, variantOf } from './files.js';
import { listFunctions } from './functions.js';
import { crateOf, type Item, isGlue, type MirDump } from './item.js';

/** A dump's first line: ``// MIR for `total` after GVN``. */
interface Heading {
  readonly name: string;
  readonly side: string;
  readonly pass: string;
}

/** A function or constant, from its signature to its closing brace. */
interface FoundBody {
  readonly range: Range;
  /** The line of its heading, or else of its signature. */
  readonly line: number;
  readonly heading: Heading | undefined;
  /** Whether `--emit=mir` marks it as the copy of a `const fn` for evaluating constants. */
  readonly isForConstants: boolean;
}

interface Beginning {
  readonly start: number;
  readonly line: number;
}

const HEADING = /^\/\/ MIR for `(.*)` (\S+) (\S+)$/;
/** `fn f(_1: T) -> U {`, or `const X: T = {`. An anonymous constant has no keyword, and a coroutine's brace comes later. */
const SIGNATURE = /^(?:fn \S.*\) -> |[^\s|/].*: .* = \{$)/;
/** `--emit=mir` gives a constant that is only a literal one line, and no blocks. */
const ONE_LINE = /^[^\s|/].*: .* = const .*;$/;
const FIRST_BLOCK = '    bb0: {';
const [SPACE, CLOSE] = [' ', '}'].map((character) => character.charCodeAt(0));
const END_OF_BLOCK = '    }';

/** Finds the bodies in MIR text, and passes over the annotations, layouts and allocations around them. */
abstract class BodyScanner extends LineScanner {
  private heading: (Heading & { readonly line: number }) | undefined;
  private open: Beginning | undefined;
  private isForConstants = false;
  private followsBlock = false;

  protected abstract found(body: FoundBody): void;

  /** Called when a new heading or signature comes before the current body has ended. */
  protected interrupted(): void {}

  /** Called for a `bb0` that lies in no recognised body. */
  protected strayBlock(line: number): void {
    const message = 'the MIR here is not under a signature and heading that irstep knows, and was left out';
    this.warn('stray-ir', message, line);
  }

  /** Drops the unfinished body, and returns whether there was one. */
  protected abandon(): boolean {
    const wasOpen = this.open !== undefined || this.heading !== undefined;
    this.open = undefined;
    this.heading = undefined;
    this.isForConstants = false;
    return wasOpen;
  }

  protected beginText(): void {
    if (this.open) this.limitDump(this.open.start);
  }

  protected line(start: number, end: number): void {
    const { text, open, followsBlock } = this;
    const first = text.charCodeAt(start);
    this.followsBlock =
      text.charCodeAt(start + END_OF_BLOCK.length - 1) === CLOSE && text.startsWith(END_OF_BLOCK, start);
    if (!open && text.startsWith(FIRST_BLOCK, start)) this.strayBlock(this.lineNumber);
    if (first === SPACE || start === end) return;
    // The template of an `asm!` may have a brace in the first column, too.
    if (open && first === CLOSE && followsBlock) {
      this.close(open, end);
      return;
    }
    const line = text.slice(start, end).trimEnd();
    const heading = HEADING.exec(line);
    if (heading) {
      if (this.abandon()) this.interrupted();
      const [name, side, pass] = heading.slice(1).map(decode);
      this.heading = { name, side, pass, line: this.lineNumber };
    } else if (line === '// MIR FOR CTFE') this.isForConstants = true;
    else if (SIGNATURE.test(line)) {
      if (open && this.abandon()) this.interrupted();
      this.open = { start: this.base + start, line: this.lineNumber };
    } else if (!open && ONE_LINE.test(line)) this.close({ start: this.base + start, line: this.lineNumber }, end);
  }

  private close({ start, line }: Beginning, end: number): void {
    const { heading, isForConstants } = this;
    this.abandon();
    this.found({ range: { start, end: this.base + end }, line: heading?.line ?? line, heading, isForConstants });
  }
}

/** Reads one file: a dump, several that were joined, or what `--emit=mir` writes. */
export class MirScanner extends BodyScanner {
  private readonly items = new Map<string | number, Item>();

  protected found({ range, line, heading, isForConstants }: FoundBody): void {
    const path = heading?.name;
    const variant = isForConstants ? VARIANTS.constEval : undefined;
    const item = this.items.get(path ?? line) ?? { series: undefined, path, variant, dumps: [] };
    const pass = heading?.pass ?? '';
    const side = sideOf(pass, heading?.side);
    // A second dump of the same pass and side must be of another body with the same name, such as the shim for another
    // type.
    const isOther = item.dumps.some((dump) => dump.pass === pass && dump.side === side);
    const dump: MirDump = { number: [], pass, side, line, range, created: 0, modified: 0 };
    if (isOther) this.items.set(line, { ...item, dumps: [dump] });
    else this.items.set(path ?? line, { ...item, dumps: [...item.dumps, dump] });
  }

  protected override interrupted(): void {
    this.warn('cut-off', 'a body is cut off here, and was left out');
  }

  protected finish(_unfinished: string, stopped: boolean): void {
    if (this.abandon() && !stopped) this.interrupted();
    listFunctions([...this.items.values()], this.log);
  }
}

/** Reads files that each hold one body, before or after one pass. */
export class MirDirectoryScanner extends BodyScanner implements DirectoryScanner {
  private readonly items: Item[] = [];
  private file: (MirFile & FileFacts) | undefined;
  private firstLine = 1;
  private body: FoundBody | undefined;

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
    const isCutOff = this.abandon() || endsMidLine;
    const name = readFileName(path);
    if (!name) {
      // What `--emit=mir` writes has no headings, and holds each body as its last pass left it.
      const message = "this dump's name does not tell its function and pass, so it was left out; open it by itself";
      if (body?.heading) this.warn('unnamed-dump', message, line);
      return;
    }
    if (!body && isCutOff) this.log.fileCutOff(this.lineNumber);
    else if (!body) this.warn('unreadable-file', "this is no dump of Rust's MIR, and was left out", line);
    if (items.at(-1)?.series !== series) items.push({ series, path: undefined, variant: variantOf(series), dumps: [] });
    const item = items[items.length - 1];
    const { number, pass, side } = name;
    item.path ??= body?.heading?.name;
    const dump = { number, pass, side, line, range: body?.range, created, modified };
    if (isShared) this.addShared(dump, item, name.item);
    else if (!isRepeat || !this.repeats(dump, item.dumps.at(-1))) item.dumps.push(dump);
  }

  private haveSameText(a: MirDump, b: MirDump | undefined): boolean {
    const [first, second] = [a.range, b?.range].map(
      (range) => range && this.log.store.text(range.start, range.end, 'latin1'),
    );
    return first !== undefined && first === second;
  }

  /**
   * Decides whether a `runtime-optimized` file is the function's or its shim's. No pass runs before that dump, so it
   * equals its owner's previous dump.
   */
  private addShared(dump: MirDump, shim: Item, series: string): void {
    const owners = [shim, this.items.findLast((item) => item.series === series)];
    const owner = owners.find((item) => this.haveSameText(dump, item?.dumps.at(-1)));
    const message = 'this dump may be of the function or of its shim, which write to one file, so it was left out';
    if (owner) owner.dumps.push(dump);
    else this.warn('shared-file', message, dump.line);
  }

  /** Whether a dump before a pass is the dump after the pass before, as it must be in one compile. */
  private repeats(dump: MirDump, previous: MirDump | undefined): boolean {
    if (!dump.range || previous?.side !== 'after' || !previous.range) return false;
    if (!isNext(previous.number, dump.number)) return false;
    if (this.haveSameText(dump, previous)) return true;
    reportMixture(this.log.problems, 'this dump differs from the result of the previous pass', { line: dump.line });
    return false;
  }

  protected found(body: FoundBody): void {
    if (this.body) this.strayBlock(body.line);
    this.body ??= body;
  }

  protected override strayBlock(line: number): void {
    if (this.file && readFileName(this.file.path)) super.strayBlock(line);
  }

  protected finish(): void {
    warnOfOlderItems(this.items, this.log.problems);
    listFunctions(this.items, this.log);
  }
}

/**
 * Warns of bodies that only an earlier compile may have dumped, such as a function that has since been deleted. They
 * are kept: only their times speak against them, and their passes are consistent whichever compile wrote them.
 */
function warnOfOlderItems(items: readonly Item[], problems: Problems): void {
  const crates = new Map<string | undefined, Item[]>();
  // Each crate writes the shims that it needs under the same names.
  for (const item of items) if (!isGlue(item)) append(crates, crateOf(item), item);
  for (const members of crates.values()) {
    const isLeftOver = leftOverTest(members.flatMap(({ dumps }) => dumps));
    const message =
      "this function's files are older than the others of its crate, so it may be from an earlier compile";
    for (const { dumps } of members)
      if (dumps.every(isLeftOver)) problems.add('stale-function', message, { line: dumps[0].line });
  }
}
