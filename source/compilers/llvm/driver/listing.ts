import { closeSync, existsSync, fstatSync, openSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Job } from '../../../drive/build.js';
import { FileRange, LogFile } from '../../../drive/log-file.js';
import type { Runner } from '../../../drive/runner.js';
import { statOf } from '../../../input/stat.js';
import { isLibraryPath } from '../../../ir/location.js';
import { globalName } from '../lexical.js';

/** Where a function comes from, in the order in which they are offered. */
export enum Origin {
  Source,
  OwnHeader,
  Library,
}

export interface ListedFunction {
  readonly name: string;
  readonly origin: Origin;
  /** Where it begins in the source, if that is known. */
  readonly start?: { readonly path: string; readonly line: number };
  /** Whether only its own file can call it. Such a function is often inlined, and then removed. */
  readonly isLocal?: boolean;
  /** How many lines of IR it has before any pass, if that is known. */
  readonly lines?: number;
}

export interface Listing {
  readonly functions: readonly ListedFunction[];
  /** The size of the module's text before any pass. */
  readonly bytes: number;
  /** Whether a function has only a number. */
  readonly hasUnnamed?: boolean;
}

/** A function's text before any pass, on average, in the programs of the bench. */
export const BYTES_PER_FUNCTION = 3000;

const DEFINE = /^define (?:[^"@]|"[^"]*")*@("[^"]*"|[-\w$.]+) ?\(/;
/** What a compiler emits into every file that uses it. */
const SHARED_LINKAGE = /^define (?:linkonce|available_externally)/;
// BISECT: running pass (7) SROAPass on f     or     BISECT: running pass (90) Early CSE on function (f)
const BISECTED = / on function \((.+)\)$|\(\d+\) \S+ on ((?!\[module\]|<unnamed)[^\s(]\S*)$/;

const UNNAMED = [' on function ()\n', ' on \n'];

/** The functions of a module's text, placed by its debug information where it has that. */
export function functionsIn(text: FileRange): ListedFunction[] {
  const defined: { name: string; isShared: boolean; isLocal: boolean; node: string | undefined; lines: number }[] = [];
  const starts = new Map<string | undefined, { file: string; line: number }>();
  const paths = new Map<string | undefined, string>();
  const units: (string | undefined)[] = [];
  let open: { lines: number } | undefined;
  for (const chunk of text.chunks()) {
    for (const line of chunk.toString().split('\n')) {
      if (line.startsWith(' ')) {
        if (open) open.lines++;
      } else if (line.startsWith('define ')) {
        const name = globalName(DEFINE.exec(line)?.[1] ?? '');
        const node = / !dbg (!\d+)/.exec(line)?.[1];
        open =
          defined[
            defined.push({
              name,
              isShared: SHARED_LINKAGE.test(line),
              isLocal: /^define (?:internal|private) /.test(line),
              node,
              lines: 0,
            }) - 1
          ];
      } else if (line.startsWith('!')) {
        const [, node, kind] = /^(!\d+) = (?:distinct )?!DI(Subprogram|CompileUnit|File)\(/.exec(line) ?? [];
        if (kind === undefined) continue;
        const [, file, directory] = /filename: ("[^"]*"), directory: ("[^"]*")/.exec(line) ?? [];
        const fileNode = / file: (!\d+)/.exec(line)?.[1];
        if (file) paths.set(node, resolve(globalName(directory), globalName(file).replace(/\/@\/.*/, '')));
        else if (kind === 'CompileUnit') units.push(fileNode);
        else if (fileNode) starts.set(node, { file: fileNode, line: Number(/ line: (\d+)/.exec(line)?.[1] ?? 0) });
      }
    }
  }
  const sources = units.map((node) => paths.get(node));
  return defined
    .filter(({ name }) => name !== '')
    .map(({ isShared, node, ...own }) => {
      const { file, line = 0 } = starts.get(node) ?? {};
      const path = paths.get(file);
      if (path === undefined) return { ...own, origin: isShared ? Origin.Library : Origin.Source };
      const inHeader = isLibraryPath(path) ? Origin.Library : Origin.OwnHeader;
      return { ...own, origin: sources.includes(path) ? Origin.Source : inHeader, start: { path, line } };
    });
}

let listings = 0;

async function fromFrontEnd(job: Job, runner: Runner, log: LogFile): Promise<Listing | undefined> {
  const path = join(runner.scratch, `listing-${listings++}.ll`);
  const command = job.listing?.(path);
  if (!command || (await runner.run(command, { role: 'scratch', errors: log.descriptor })) || !existsSync(path))
    return undefined;
  const descriptor = openSync(path, 'r');
  try {
    const functions = functionsIn(new FileRange(descriptor));
    const hasUnnamed = functions.some(({ name }) => /^\d+$/.test(name));
    return { functions, bytes: fstatSync(descriptor).size, hasUnnamed };
  } finally {
    closeSync(descriptor);
    rmSync(path, { force: true });
  }
}

/** A compile that begins no pass for this long may hang, which only a log would show. */
const HANG_MILLISECONDS = 1000;
/** Then it is not listed, but logged whole, unless it is so large that one pass may well take that long. */
const MOST_FUNCTIONS_AT_HANG = 200;

function namesIn(log: LogFile): Set<string> {
  const names = new Set<string>();
  for (const line of log.from(0).linesWith('BISECT: ')) {
    const [, legacy, name = legacy] = BISECTED.exec(line) ?? [];
    if (name !== undefined) names.add(name);
  }
  return names;
}

async function fromBisecting(job: Job, runner: Runner, log: LogFile): Promise<Listing | undefined> {
  if (job.given.some((option) => option.includes('opt-bisect'))) return undefined;
  // After a crash, the functions that no pass had reached would be missing.
  const command = job.command(['-opt-bisect-limit=-1']);
  const hang = new AbortController();
  let size = 0;
  const timer = setInterval(() => {
    if (size > 0 && log.size === size && namesIn(log).size <= MOST_FUNCTIONS_AT_HANG) hang.abort();
    size = log.size;
  }, HANG_MILLISECONDS);
  const start = { role: 'scratch', buffered: true, errors: log.descriptor, signal: hang.signal } as const;
  if (await runner.run(command, start).finally(() => clearInterval(timer))) return undefined;
  // These lines do not tell such functions apart, so only the log can list them.
  if (UNNAMED.some((text) => log.from(0).has(text))) return { functions: [], bytes: 0, hasUnnamed: true };
  const names = namesIn(log);
  const functions = [...names].map((name) => ({ name, origin: Origin.Source }));
  const bytes = Math.max(names.size * BYTES_PER_FUNCTION, statOf(job.label, command.cwd)?.size ?? 0);
  return names.size > 0 ? { functions, bytes } : undefined;
}

/** The functions that a job compiles, found without a log. Undefined if they cannot be told that way. */
export async function listFunctions(job: Job, runner: Runner): Promise<Listing | undefined> {
  const log = new LogFile();
  try {
    return await (job.listing ? fromFrontEnd : fromBisecting)(job, runner, log);
  } finally {
    log.checkRoom();
    log.close();
  }
}

/** Passes that LLVM runs on every function, late in the optimizer and in the code generator. */
const LATE_PASSES = ['AnnotationRemarksPass on ', '(funclet-layout) on '];

/** The functions that a filtered log has passed over. Among them are those that passes made, such as `f.cold.1`. */
export function functionsPassedOver(log: FileRange): string[] {
  return LATE_PASSES.flatMap((pass) =>
    [...log.linesWith(pass)].flatMap((line) => / on (.+) filtered out \*\*\*$/.exec(line)?.[1] ?? []),
  );
}
