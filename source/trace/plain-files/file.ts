/** Scans one plain file with whichever reader knows it. */
import { FORMATS, looksLikeCode, PLAIN_LINES } from '../../compilers/index.js';
import { type Dump, DumpKind, hasText, PassNames } from '../../dumps/dump-list.js';
import type { Catalog, Format, ReadOptions } from '../../dumps/format.js';
import { type FunctionFormat, LoggedFunction } from '../../dumps/logged-function.js';
import { describeBinary } from '../../input/binary.js';
import type { Input } from '../../input/input.js';
import { CHUNK, LIMITS, megabytes } from '../../input/limits.js';
import type { Store } from '../../input/store.js';
import { excerpt, InputError, Problems } from '../../ir/problems.js';
import type { FunctionSource } from '../../ir/source.js';
import { type Detection, detectFormat } from '../detect.js';

/** How far the windows that are searched for a format overlap, so that its beginning may straddle two. */
const OVERLAP = 4096;
const BINARIES = FORMATS.flatMap(({ binary }) => binary ?? []);

/** The name of the lines of a file that no reader knows. */
export const TEXT = '(text)';

/** The name of all that a file has outside its functions. */
const MODULE = '(module)';

export interface FileOptions extends ReadOptions {
  /** Lists what a plain file has outside its functions as `(module)`, also where its reader would not. */
  readonly listsModule?: boolean;
}

/** A function as one file has it. */
export interface Printed {
  readonly source: FunctionSource;
  readonly logged: LoggedFunction;
  readonly dump: Dump;
}

export interface FileContent {
  readonly store: Store;
  /**
   * - `module`: all the functions that there are.
   * - `part`: a dump with a banner, which may be of only some of them.
   * - `damaged`: those that are whole in a file that is cut off.
   * - `lines`: text that no reader knows, as one function.
   */
  readonly kind: 'module' | 'part' | 'damaged' | 'lines';
  readonly functions: readonly Printed[];
  /** Set if the file may hold more, such as globals, that is in none of them. */
  readonly omitsModule?: boolean;
}

function detect(store: Store, formats: readonly Format[]): Detection | undefined {
  // Nearly every file shows its format at once, and to search the rest for the other formats costs more than its scan.
  const head = store.text(0, Math.min(store.length, OVERLAP), 'latin1');
  const early = detectFormat(head.slice(0, head.lastIndexOf('\n') + 1), formats);
  if (early) return early;
  for (let start = 0; start < Math.min(store.length, LIMITS.preamble); start += CHUNK) {
    const found = detectFormat(store.text(start, Math.min(store.length, start + CHUNK + OVERLAP), 'latin1'), formats);
    if (found) return { format: found.format, at: start + found.at };
  }
  return undefined;
}

function refuseProse(store: Store): void {
  const head = store.text(0, Math.min(store.length, CHUNK));
  if (!looksLikeCode(head))
    throw new InputError(`found text with no IR in it, starting "${excerpt(/\S.*/.exec(head)?.[0] ?? '', 50)}"`);
}

function printedLines(name: string, store: Store, format: FunctionFormat): Printed {
  const logged = new LoggedFunction(name, { store, passNames: new PassNames() }, format);
  logged.dump(DumpKind.State, '', 1, { start: 0, end: store.length });
  return { source: logged, logged, dump: logged.dumps.at(0) as Dump };
}

function asLines(store: Store): FileContent {
  refuseProse(store);
  if (store.length > LIMITS.dump) throw new InputError(`it is longer than the limit of ${megabytes(LIMITS.dump)}`);
  return { store, kind: 'lines', functions: [printedLines(TEXT, store, PLAIN_LINES)] };
}

function outsideFunctions(store: Store, functions: readonly Printed[], { moduleLines }: Format): Printed[] {
  if (!moduleLines || store.length > LIMITS.dump) return [];
  const dumps = functions.map(({ dump }) => dump).sort((a, b) => a.start - b.start);
  const starts = [0, ...dumps.map(({ end }) => end)];
  const lines = moduleLines(
    starts.map((start, at) => store.text(start, dumps.at(at)?.start ?? store.length)).join('\n'),
  );
  if (!lines) return [];
  const parser: FunctionFormat['parser'] = (shapes) => ({
    parse: (_, ...rest) => PLAIN_LINES.parser(shapes).parse(lines.join('\n'), ...rest),
  });
  return [printedLines(MODULE, store, { ...PLAIN_LINES, parser })];
}

export class LogOfPasses extends InputError {}

function onlyDumpOf(source: FunctionSource): Printed | [] {
  // A reader may wrap the function whose dumps it has logged.
  const logged = 'logged' in source ? source.logged : source;
  const dumps = logged instanceof LoggedFunction ? logged.dumps.all().filter(hasText) : undefined;
  if (!dumps || dumps.length > 1 || source.countPasses() > 1)
    throw new LogOfPasses('it is a log of several passes, not the IR at one point; open it by itself');
  const [dump] = dumps;
  const isWhole = dump && dump.kind !== DumpKind.Partial && dump.kind !== DumpKind.FragmentBefore;
  return isWhole ? { source, logged: logged as LoggedFunction, dump } : [];
}

/**
 * Yields after each chunk. The result is undefined for an empty file. It throws `InputError` or `StopReading` if the
 * file is not the IR at one point.
 */
export async function* scanFile(
  input: Input,
  formats: readonly Format[],
  options: FileOptions,
  problems: Problems,
  mayHaveMargin: boolean,
): AsyncGenerator<void, FileContent | undefined> {
  const { store, name } = input;
  // Only IR itself shows a margin here: an indented comment of assembly looks like a log's preface.
  const anchors = mayHaveMargin
    ? formats.map(({ anchors: { banner, body, wrapper } }) => ({ banner, body, wrapper }))
    : [];
  const refuseBinary = (head: Buffer): void => {
    const found = describeBinary(head, name, BINARIES);
    if (found) throw new InputError(`${found.what}, not text`);
  };
  let isBlank = true;
  for await (const chunk of input.text(problems, anchors, refuseBinary)) {
    isBlank &&= chunk.every((byte) => byte <= 32);
    yield;
  }
  if (isBlank || input.isClosed) return undefined;
  const found = detect(store, formats) ?? (options.profile === undefined ? undefined : { format: formats[0], at: 0 });
  if (!found) return asLines(store);
  const catalog: Catalog = { functions: [], problems: new Problems(), messages: [] };
  const start = found.format.skipsPreamble ? found.at : 0;
  const scanner = found.format.scanner({ store, catalog, options: { ...options, isOneDump: true }, start, name });
  for (let at = start; at < store.length; at += CHUNK) {
    if (at > start) yield;
    if (input.isClosed) return undefined;
    scanner.push(store.read(at, Math.min(store.length, at + CHUNK)));
  }
  scanner.end(false);
  // A sentence may look like a format's beginning, and must not pass for a module that has lost its functions.
  if (catalog.functions.length === 0 && (found.at > 0 || options.profile !== undefined)) refuseProse(store);
  const functions = catalog.functions.flatMap(onlyDumpOf);
  for (const { code, message, place } of catalog.problems.all) problems.add(code, message, place);
  const isDamaged = problems.has('cut-off') || problems.has('bad-gzip') || functions.length < catalog.functions.length;
  const hasBanner = functions.some(({ dump }) => dump.kind !== DumpKind.State || dump.pass !== '');
  const kind = isDamaged ? 'damaged' : hasBanner ? 'part' : 'module';
  if (options.listsModule && kind === 'module') functions.push(...outsideFunctions(store, functions, found.format));
  const omitsModule = !found.format.listsModule && functions.every(({ source }) => !source.name.startsWith('('));
  return { store, kind, functions, omitsModule };
}
