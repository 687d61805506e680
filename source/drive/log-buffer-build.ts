/** Builds `log-buffer.c` on first use, keeps it in the user's cache, and tells for which compilers it can be used. */
import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describeSystemError } from '../input/input.js';
import { statOf } from '../input/stat.js';
import type { Command } from './build.js';
import SOURCE from './log-buffer.c';
import { ask, once, printedBy } from './tools/ask.js';
import { type Context, isExecutable, newFile } from './tools/files.js';
import { pathOf } from './tools/launchers.js';
import { cacheDirectory, writeDirectory } from './user-files.js';

const [LIBRARY, PROGRAM] = ['log-buffer.so', 'flush-log'];
const TURN_OFF = 'IRSTEP_NO_BUFFER';

/** The library to preload, and the program that writes out its buffer; or why there are none. */
export type Built = { readonly library: string; readonly program: string } | { readonly reason: string };

/** The usual names first, then any release of GCC or clang that is installed under its number only. */
function* cCompilers(): Generator<string> {
  yield* ['cc', 'gcc', 'clang'].filter((program) => pathOf({ program, args: [] }));
  for (const directory of (process.env.PATH ?? '').split(delimiter))
    for (const name of namesIn(directory)) if (/^(?:gcc|clang)-\d+$/.test(name)) yield join(directory, name);
}

function namesIn(directory: string): string[] {
  try {
    return readdirSync(directory);
  } catch {
    return [];
  }
}

async function compileInto(directory: string, context: Context): Promise<boolean> {
  const source = newFile(context, 'log-buffer.c', SOURCE);
  const entries = [LIBRARY, PROGRAM].map((name) => ({ name, from: join(source, '..', name) }));
  for (const program of cCompilers()) {
    const compiles = [['-shared', '-fPIC'], ['-DPROGRAM']].map((flags, at) => {
      const args = ['-O2', '-w', '-pthread', ...flags, source, '-o', entries[at].from];
      return printedBy({ program, args, env: { TMPDIR: context.scratch, CCACHE_DISABLE: '1' } }, context);
    });
    await Promise.all(compiles);
    if (!entries.every(({ from }) => statOf(from))) continue;
    try {
      writeDirectory(directory, entries);
    } catch (error) {
      // Another irstep may have been quicker.
      if (!statOf(directory)) throw error;
    }
    return true;
  }
  return false;
}

async function build(context: Context): Promise<Built> {
  if (process.env[TURN_OFF]) return { reason: `${TURN_OFF} is set` };
  if (process.platform !== 'linux') return { reason: 'buffering it needs Linux' };
  const key = `log-buffer-${createHash('sha256').update(SOURCE).digest('hex').slice(0, 16)}-${process.arch}`;
  try {
    const directory = join(cacheDirectory(), key);
    const [library, program] = [LIBRARY, PROGRAM].map((name) => join(directory, name));
    if (/[\s:]/.test(directory)) return { reason: `LD_PRELOAD cannot name a file in ${directory}; set XDG_CACHE_HOME` };
    if (!statOf(directory) && !(await compileInto(directory, context)))
      return { reason: 'buffering it needs a C compiler, and none was found that works' };
    if (isExecutable(program)) return { library, program };
    return { reason: `${program} cannot be run; if it is on a noexec file system, set XDG_CACHE_HOME` };
  } catch (error) {
    context.signal.throwIfAborted();
    return { reason: `irstep's cache cannot be used: ${describeSystemError(error)}; set XDG_CACHE_HOME` };
  }
}

/** After the user's own libraries, of which a sanitizer's has to be the first. */
export const preloading = (library: string, { env }: Command): Command['env'] => ({
  LD_PRELOAD: [{ ...process.env, ...env }.LD_PRELOAD, library].filter(Boolean).join(':'),
});

/** The library, for each compiler of one `irstep run`. */
export class BufferLibrary {
  private readonly built: () => Promise<Built>;
  private readonly byProgram = new Map<string, Promise<Built>>();

  constructor(private readonly context: Context) {
    this.built = once(() => build(context));
  }

  for(command: Command): Promise<Built> {
    const answer = this.byProgram.get(command.program) ?? this.tried(command);
    this.byProgram.set(command.program, answer);
    return answer;
  }

  /** A compiler for another architecture or C library, or one under AddressSanitizer, complains or does not start. */
  private async tried(command: Command): Promise<Built> {
    const built = await this.built();
    if ('reason' in built) return built;
    const env = { ...command.env, ...preloading(built.library, command) };
    const { stderr } = await ask({ ...command, args: ['--version'], env }, this.context);
    const complaint = stderr.split('\n').find((line) => line.includes(LIBRARY) || line.includes('LD_PRELOAD'));
    return complaint ? { reason: `${command.program} does not take a preloaded library: ${complaint.trim()}` } : built;
  }
}
