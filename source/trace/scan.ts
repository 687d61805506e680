import { FORMATS, PROFILE_NAMES } from '../compilers/index.js';
import { chooseFiles } from '../dumps/directory.js';
import type { Catalog, Format, ReadOptions, ScanContext, Scanner } from '../dumps/format.js';
import { describeBinary } from '../input/binary.js';
import { DirectoryInput } from '../input/directory.js';
import type { Input } from '../input/input.js';
import { LIMITS, megabytes, reportStop, StopReading } from '../input/limits.js';
import type { Anchors } from '../input/margin.js';
import { Store } from '../input/store.js';
import { excerpt, InputError, Problems } from '../ir/problems.js';
import { detectFormat, formatsFor } from './detect.js';
import { UnknownText } from './unknown-text.js';

/** How much of what came before is searched again with each chunk, so that a beginning may straddle two. */
const OVERLAP = 64 * 1024;

const READS = `irstep reads ${FORMATS.map(({ description }) => description).join(', ')}`;
const WAY_IN = `It also has the profiles ${PROFILE_NAMES.join(', ')}. For another compiler, give a profile with --profile FILE (one that is only {} opens any text as lines): see "Your own compiler" (docs/compilers/your-own.md)`;
export const ANCHORS: readonly Anchors[] = FORMATS.map(({ anchors }) => anchors);
const BINARIES = FORMATS.flatMap(({ binary }) => binary ?? []);

/** Holds back the input until some format recognises it, or its banner is guessed. */
class Detector implements Scanner {
  private readonly held: Buffer[] = [];
  private length = 0;
  private window = '';
  private firstLine = '';
  private scanner: Scanner | undefined;
  private readonly formats: readonly Format[];
  private readonly unknown: UnknownText | undefined;

  /** Without `guessing`, text that no format recognises is refused. */
  constructor(
    private readonly context: Omit<ScanContext, 'start'>,
    guessing?: { readonly isLive: boolean },
  ) {
    this.formats = formatsFor(context.options);
    this.unknown = guessing && new UnknownText({ ...context, start: 0 }, this.formats, guessing.isLive);
  }

  push(chunk: Buffer): void {
    if (this.scanner) {
      this.scanner.push(chunk);
      return;
    }
    this.held.push(Buffer.from(chunk));
    this.length += chunk.length;
    this.window = this.window.slice(-OVERLAP) + chunk.toString('latin1');
    this.firstLine ||= /\S[^\n]{0,200}/.exec(chunk.toString('utf8', 0, 4096))?.[0] ?? '';
    const found = detectFormat(this.window, this.formats);
    if (found) this.read(found.format, this.length - this.window.length + found.at);
    else this.guessIfDue(false);
    if (!this.scanner && this.length > LIMITS.preamble)
      this.refuse(`no trace in the first ${megabytes(LIMITS.preamble)}`);
  }

  stall(): void {
    if (!this.scanner) this.guessIfDue(true);
    this.scanner?.stall?.();
  }

  end(stopped: boolean): void {
    if (!this.scanner) this.handOver(this.unknown?.asLog(this.held) ?? this.unknown?.asOneDump(this.held));
    if (this.scanner) this.scanner.end(stopped);
    else if (!stopped) this.refuse(this.describe());
  }

  private describe(): string {
    if (this.firstLine === '') return this.length === 0 ? 'the input is empty' : 'the input is only white space';
    const nearMiss = FORMATS.map((format) =>
      format.describeUndetected?.(this.firstLine, this.held, this.context.store),
    ).find(Boolean);
    return `found ${nearMiss ?? 'text with no trace in it'}, starting "${excerpt(this.firstLine, 50)}"`;
  }

  private guessIfDue(isStalled: boolean): void {
    if (this.unknown?.isDue(this.length, isStalled)) this.handOver(this.unknown.asLog(this.held));
  }

  private read(format: Format, begins: number): void {
    const outer = this.unknown?.around(this.held, format, begins);
    const start = format.skipsPreamble && !outer ? begins : 0;
    this.handOver(outer ?? format.scanner({ ...this.context, start }), start);
  }

  private handOver(scanner: Scanner | undefined, start: number = 0): void {
    if (!scanner) return;
    let skip = start;
    this.scanner = scanner;
    this.window = '';
    for (const chunk of this.held.splice(0)) {
      if (skip < chunk.length) scanner.push(chunk.subarray(skip));
      skip = Math.max(0, skip - chunk.length);
    }
  }

  private refuse(found: string): never {
    throw new InputError(`${found}; ${READS}${this.firstLine && `. ${WAY_IN}`}`);
  }
}

/** Reads an input to its end, filling `catalog`. It yields after each chunk, so that the caller sets the pace. */
export async function* scan(input: Input, catalog: Catalog, options: ReadOptions): AsyncGenerator<void> {
  const guessing = options.profile === undefined ? { isLive: input.size === undefined } : undefined;
  const detector = new Detector({ store: input.store, catalog, options, name: input.name }, guessing);
  const anchors = formatsFor(options).map((format) => format.anchors);
  let stopped = false;
  try {
    const refuseBinary = (head: Buffer): void => {
      const found = describeBinary(head, input.name, BINARIES);
      if (found) throw new InputError(`${found.what}; ${found.remedy ?? READS}`);
    };
    for await (const chunk of input.text(catalog.problems, anchors, refuseBinary)) {
      detector.push(chunk);
      if (input.isStalled) detector.stall();
      yield;
      if (input.isClosed) return;
    }
  } catch (error) {
    reportStop(error, catalog.problems);
    stopped = true;
  }
  if (input.isClosed) return;
  try {
    detector.end(stopped);
  } catch (error) {
    reportStop(error, catalog.problems);
  }
}

/** Reads the dumps of a directory, filling `catalog`. It yields after each chunk, so that the caller sets the pace. */
export function* scanDirectory(input: DirectoryInput, catalog: Catalog, options: ReadOptions): Generator<void> {
  const { problems } = catalog;
  const { layout, files } = chooseFiles(input, FORMATS, problems, options.inOrderOfTime);
  input.size = files.reduce((sum, { size }) => sum + size, 0);
  const scanner = layout.scanner({ store: input.store, catalog, options, start: 0 });
  let stopped = false;
  try {
    for (const file of layout.hasEmptyFiles ? files.filter(({ size }) => size > 0) : files) {
      if (file.size === 0) problems.add('cut-off', 'the file is empty, and was left out', { file: file.path });
      if (file.size === 0 || !input.open(file.path)) {
        scanner.loseFile?.(file);
        continue;
      }
      scanner.beginFile(file);
      for (const chunk of input.text(file.path)) {
        scanner.push(chunk);
        yield;
        if (input.isClosed) return;
      }
      scanner.endFile(input.endsMidLine);
    }
  } catch (error) {
    reportStop(error, problems);
    stopped = true;
  }
  scanner.end(stopped);
}

/** Whether a scan finds a function. It stops at the first, and needs no event loop, so it can run as the process ends. */
function findsFunction(scanning: (catalog: Catalog) => Generator<void>): boolean {
  const catalog: Catalog = { functions: [], problems: new Problems(), messages: [] };
  try {
    for (const _ of scanning(catalog)) if (catalog.functions.length > 0) break;
  } catch (error) {
    if (!(error instanceof InputError || error instanceof StopReading)) throw error;
  }
  return catalog.functions.length > 0;
}

/** Whether a log has at least one function. `chunks` are those of the file at `descriptor`. */
export const holdsFunction = (descriptor: number, chunks: Iterable<Buffer>): boolean =>
  findsFunction(function* (catalog) {
    const store = new Store(descriptor);
    const detector = new Detector({ store, catalog, options: {} });
    for (const chunk of chunks) {
      store.append(chunk, true);
      detector.push(chunk);
      yield;
    }
    detector.end(false);
  });

/** The same for a directory of dumps. */
export const directoryHoldsFunction = (path: string): boolean =>
  findsFunction(function* (catalog) {
    const input = new DirectoryInput(path, catalog.problems, ANCHORS);
    try {
      yield* scanDirectory(input, catalog, {});
    } finally {
      input.close();
    }
  });
