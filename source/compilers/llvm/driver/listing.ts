/**
 * Lists a job's functions without a log: from the front end's IR where the tool can write that, and otherwise from the
 * lines of `-opt-bisect-limit=-1`, which name the function of every pass.
 */

import { existsSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ListingRules } from '../../../drive/driver.js';
import { DefinedIn, type ListedFunction } from '../../../drive/job.js';
import { type FileRange, LogFile, readingFile } from '../../../drive/log-file.js';
import type { Runner } from '../../../drive/runner.js';
import { statOf } from '../../../input/stat.js';
import { isLibraryPath } from '../../../ir/location.js';
import { globalName } from '../lexical.js';
import { CrashReport } from '../log/crash.js';
import type { LlvmTool } from './tool.js';

export interface ModuleSize {
  /** The number of functions. */
  readonly count: number;
  /** The size of the module's text before any pass. */
  readonly bytes: number;
  /** Whether a function has only a number for a name. */
  readonly hasUnnamed?: boolean;
}

export interface Listing extends ModuleSize {
  readonly functions: readonly ListedFunction[];
}

/** A function's text before any pass, on average, in the programs of the bench. */
export const BYTES_PER_FUNCTION = 3000;

const DEFINE = /^define (?:[^"@]|"[^"]*")*@("[^"]*"|[-\w$.]+) ?\(/;
/** The linkage of inline functions and templates, which are emitted into every file that uses them. */
const SHARED_LINKAGE = /^define (?:linkonce|available_externally)/;
// BISECT: running pass (7) SROAPass on f     or     BISECT: running pass (90) Early CSE on function (f)
const BISECTED = / on function \((.+)\)$|\(\d+\) \S+ on ((?!\[module\]|<unnamed)[^\s(]\S*)$/;

const UNNAMED = [' on function ()\n', ' on \n'];

/** The functions of a module's text, placed by its debug information where it has that. */
function functionsIn(text: FileRange): ListedFunction[] {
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
      if (path === undefined) return { ...own, definedIn: isShared ? DefinedIn.Library : DefinedIn.Source };
      const inHeader = isLibraryPath(path) ? DefinedIn.Library : DefinedIn.OwnHeader;
      return { ...own, definedIn: sources.includes(path) ? DefinedIn.Source : inHeader, start: { path, line } };
    });
}

let listings = 0;

async function fromFrontEnd(tool: LlvmTool, runner: Runner, log: LogFile): Promise<Listing | undefined> {
  const path = join(runner.scratch, `listing-${listings++}.ll`);
  const command = tool.listing?.(path);
  if (!command || (await runner.run(command, { role: 'scratch', errors: log.descriptor })) || !existsSync(path))
    return undefined;
  try {
    return readingFile(path, (text) => {
      const functions = functionsIn(text);
      const hasUnnamed = functions.some(({ name }) => /^\d+$/.test(name));
      return { functions, count: functions.length, bytes: text.size, hasUnnamed };
    });
  } finally {
    rmSync(path, { force: true });
  }
}

/** A compile that begins no pass for this long may hang, which only a log would show. */
const HANG_MILLISECONDS = 1000;
/** Its listing is then given up for a full log, unless it has more functions than this, when one pass may well take so long. */
const MOST_FUNCTIONS_AT_HANG = 200;

function namesIn(log: LogFile): Set<string> {
  const names = new Set<string>();
  for (const line of log.text.linesWith('BISECT: ')) {
    const [, legacy, name = legacy] = BISECTED.exec(line) ?? [];
    if (name !== undefined) names.add(name);
  }
  return names;
}

async function fromBisectLines(tool: LlvmTool, runner: Runner, log: LogFile): Promise<Listing | undefined> {
  if (tool.given.some((option) => option.includes('opt-bisect'))) return undefined;
  // After a crash, the functions that no pass had reached would be missing.
  const command = tool.command(['-opt-bisect-limit=-1']);
  const hang = new AbortController();
  let size = 0;
  const timer = setInterval(() => {
    if (size > 0 && log.size === size && namesIn(log).size <= MOST_FUNCTIONS_AT_HANG) hang.abort();
    size = log.size;
  }, HANG_MILLISECONDS);
  const start = { role: 'scratch', buffered: true, errors: log.descriptor, signal: hang.signal } as const;
  if (await runner.run(command, start).finally(() => clearInterval(timer))) return undefined;
  // These lines do not tell unnamed functions apart, so only the log can list them.
  if (UNNAMED.some((text) => log.text.has(text))) return { functions: [], count: 0, bytes: 0, hasUnnamed: true };
  const names = namesIn(log);
  const functions = [...names].map((name) => ({ name, definedIn: DefinedIn.Source }));
  const bytes = Math.max(names.size * BYTES_PER_FUNCTION, statOf(tool.label, command.cwd)?.size ?? 0);
  return names.size > 0 ? { functions, count: names.size, bytes } : undefined;
}

/** The functions that a tool compiles, found without a log. Undefined if they cannot be told that way. */
export async function listFunctions(tool: LlvmTool, runner: Runner): Promise<Listing | undefined> {
  const log = new LogFile();
  try {
    return await (tool.listing ? fromFrontEnd : fromBisectLines)(tool, runner, log);
  } finally {
    log.checkRoom();
    log.close();
  }
}

/** Passes that LLVM runs on every function, late in the optimizer and in the code generator. */
const LATE_PASSES = ['AnnotationRemarksPass on ', '(funclet-layout) on '];

/**
 * With locations, LLVM numbers those of the whole module for each dump of machine code. For one function of SQLite,
 * that takes about as long as two plain compiles. Up to this many lines of IR, an eighth of SQLite's, it is some seconds.
 */
const MOST_LINES_WITH_LOCATIONS = 40_000;

const NO_REMARKS =
  'remarks, and the locations that come with them, were not asked for, as they are slow for this much code; log fewer functions, use the stepper, or add -Rpass=. -Rpass-missed=. -Rpass-analysis=loop to a command of clang';

export const listingRules = (isQuick: boolean): ListingRules => ({
  isQuick,
  // Such as `f.cold.1`, `f.specialized.2`, `f.resume` and `OUTLINED_FUNCTION_0`.
  mayBeCreated: (name, listed) =>
    /^(?:OUTLINED_FUNCTION_|outlined_ir_func_)\d+$/.test(name) ||
    listed.some((each) => name.startsWith(`${each.name}.`)),
  skippedIn: (log) =>
    LATE_PASSES.flatMap((pass) =>
      [...log.linesWith(pass)].flatMap((line) => / on (.+) filtered out \*\*\*$/.exec(line)?.[1] ?? []),
    ),
  crashedIn(messages) {
    const crash = new CrashReport();
    for (const line of messages) crash.read(Buffer.from(line).toString('latin1'), 0);
    return crash.function;
  },
  whyNoRemarks: (listed) =>
    listed.reduce((sum, { lines = 0 }) => sum + lines, 0) > MOST_LINES_WITH_LOCATIONS ? NO_REMARKS : undefined,
});
