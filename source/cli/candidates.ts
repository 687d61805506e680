import { statSync } from 'node:fs';
import { homedir } from 'node:os';
import type { CommandEntry, CommandTable } from '../commands/entry.js';
import { longFlag, OPTION_NAMES, type Options, optionEntry, type ValueKind } from '../commands/options.js';
import { PROFILE_NAMES } from '../compilers/index.js';
import { InputError } from '../ir/problems.js';
import { Trace } from '../trace/trace.js';
import { type Arguments, parseArguments } from './arguments.js';
import { SCRIPTS } from './completion-scripts.js';
import { splitAttached } from './escape-arguments.js';

/** What may stand at the cursor. */
export interface Candidates {
  readonly words: readonly string[];
  /** What the shell should add to them itself. */
  readonly native?: 'files' | 'programs';
  /** The option at the start of the cursor's word, such as `--at=`, which `words` leave out. */
  readonly attachedTo?: string;
}

/** Stands for the cursor's word while the line is parsed. No real word can hold a NUL. */
const CURSOR = 'cursor\0';
const NOTHING: Candidates = { words: [] };
const FILES: Candidates = { words: [], native: 'files' };

function tryParsing(argv: readonly string[], table: CommandTable): Arguments | undefined {
  try {
    return parseArguments(argv, table);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

async function forValue(kind: ValueKind, { command, words, options }: Arguments): Promise<Candidates> {
  const path = command.operands[0] === 'FILE' ? words[0]?.replace(/^~(?=\/)/, homedir) : undefined;
  switch (kind) {
    case 'FN':
      return { words: path ? await functionNames(path, options) : [] };
    case 'POS':
      return { words: ['start', 'end', ...(path ? await passPositions(path, options) : [])] };
    case 'LOG':
    case 'DIR':
      return FILES;
    case 'PROFILE':
      return { ...FILES, words: PROFILE_NAMES };
    case 'CMD':
      return { words: [], native: 'programs' };
    case 'SECONDS':
      return NOTHING;
  }
}

function forOperand({ name, operands }: CommandEntry, index: number, table: CommandTable): Candidates {
  if (!name && index === 0) return { ...FILES, words: table.flatMap((entry) => entry.name ?? []) };
  if (operands[index] === 'COMPILER') return { words: [], native: 'programs' };
  if (operands[index] === 'SHELL') return { words: [...SCRIPTS.keys()] };
  // The stepper and diff are the commands that are often given several files.
  if (!name || name === 'diff') return FILES;
  return operands[index] === 'FILE' || operands.includes('COMPILER') ? FILES : NOTHING;
}

const forOption = ({ options }: CommandEntry): Candidates => ({
  words: options.flatMap((name) => [longFlag(name), ...(optionEntry(name).variants ?? [])]),
});

/**
 * The candidates for the word `current`, between the arguments `before` and `after`. The real parser is given the line
 * with a marker in that word's place, and where the marker ends up says what kind of word it is.
 */
export async function candidatesFor(
  before: readonly string[],
  current: string,
  after: readonly string[],
  table: CommandTable,
): Promise<Candidates> {
  const attached = splitAttached(current + CURSOR);
  const attachedTo = attached && current.slice(0, current.length + CURSOR.length - attached.value.length);
  const upToCursor = [...before, (attachedTo ?? '') + CURSOR];
  const parsed = tryParsing(upToCursor, table);
  if (!parsed) return NOTHING;
  const { command, words, options } = parsed;
  const values: Readonly<Record<string, unknown>> = options;
  const option = OPTION_NAMES.find((name) => [values[name]].flat().includes(CURSOR));
  const kind = option && optionEntry(option).value;
  if (kind) {
    // FILE and `-f` may come after the cursor.
    const whole = tryParsing([...upToCursor, ...after], table) ?? parsed;
    return { ...(await forValue(kind, whole)), attachedTo };
  }
  const optionsEnded = before.includes('--') || (command.operands[0] === 'COMPILER' && words.length > 1);
  return current.startsWith('-') && !optionsEnded ? forOption(command) : forOperand(command, words.length - 1, table);
}

/**
 * A Tab that takes longer than this feels like a hang, so reading stops and nothing is offered. It is processor time,
 * so that what is offered does not depend on how busy the machine is.
 */
const BUDGET_MICROSECONDS = 1_000_000;

function isStored(path: string): boolean {
  try {
    const stats = statSync(path);
    return stats.isFile() || stats.isDirectory();
  } catch {
    return false;
  }
}

/** What `collect` finds in a file; nothing if that cannot be read, or not in time. */
async function fromFile(
  path: string,
  { profile }: Options,
  collect: (trace: Trace, inTime: () => boolean) => string[],
): Promise<string[]> {
  // Reading a pipe would use up its data, or wait for ever.
  if (path === '-' || !isStored(path)) return [];
  const start = process.cpuUsage();
  const inTime = (): boolean => process.cpuUsage(start).user < BUDGET_MICROSECONDS;
  let trace: Trace | undefined;
  try {
    trace = await Trace.begin(path, { profile });
    while (await trace.scanMore()) if (!inTime()) return [];
    return collect(trace, inTime);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  } finally {
    trace?.close();
  }
}

const functionNames = (path: string, options: Options): Promise<string[]> =>
  fromFile(path, options, ({ functions }) => functions.map(({ name }) => name));

/** `pass:NAME` for the first run of each pass on the function of `-f`, and `pass:NAME#2` and so on for later runs. */
const passPositions = (path: string, options: Options): Promise<string[]> =>
  fromFile(path, options, (trace, inTime) => {
    const timeline = trace.peek(trace.select(options.function));
    while (timeline.read(true)) if (!inTime()) return [];
    const runs = new Map<string, number>();
    return timeline.passes
      .filter(({ index }) => index !== null)
      .map(({ name }) => {
        const run = (runs.get(name) ?? 0) + 1;
        runs.set(name, run);
        return run === 1 ? `pass:${name}` : `pass:${name}#${run}`;
      });
  });
