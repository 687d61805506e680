import { existsSync } from 'node:fs';
import { openTrace, Replay } from '../../source/index.js';

export const SAMPLES = [
  'loop.json',
  'buggy.json',
  'objects.json',
  'score.llvm.log',
  'gcd.machine.log',
  'sum.go.log',
  'dot.mlir.log',
  'mean.gcc/mean.c.021t.ssa',
  'tally.final.mir',
  'glow.spirv.log',
  'thirds.numba.log',
].map((name) => `samples/${name}`);

/** Traces that other programs wrote, with their right answers. They are not part of the project. */
export const SHARED = '../shared/traces';

/** Whether something that tests need is there. If not they are skipped, saying so; or fail, if `kind` is required. */
export function available(kind: 'SHARED' | 'TOOLS', what: string, isThere: boolean) {
  if (isThere) return true;
  if (process.env[`IRSTEP_REQUIRE_${kind}`]) throw new Error(`these tests need ${what}`);
  console.warn(`Skipping the tests that need ${what}.`);
  return false;
}

export const hasShared = () => available('SHARED', SHARED, existsSync(SHARED));

export const open = (input: unknown, options = {}) =>
  openTrace(Buffer.from(typeof input === 'string' ? input : JSON.stringify(input)), options);

/** A replay of one function of a text or a JSON value, at its end. */
export async function replayOf(input: unknown, name?: string) {
  return new Replay((await open(input)).timeline(name)).seek('end');
}

/** The body as lines: labels, and instructions indented by one space. */
export const bodyOf = (replay: Replay) =>
  replay.show().blocks.flatMap(({ name, instructions }) => [`${name}:`, ...instructions.map(({ text }) => ` ${text}`)]);

export const brief = (changes: ReturnType<Replay['diff']>) =>
  changes.map(({ kind, before, after }) => `${kind} ${after ?? before}`);

/** Furnace events, in few words. Type 0 is void and type 1 is int. */
export const furnace = {
  preamble: [
    { event: 'type', id: 0, kind: 'void' },
    { event: 'type', id: 1, kind: 'monotype', name: 'int' },
    { event: 'set_arguments', arguments: [{ name: 'a', type: 1 }] },
    { event: 'add_basic_block', name: 'entry' },
  ],
  function: (...events: unknown[]) => ({ name: 'f', present: true, events: [...furnace.preamble, ...events] }),
  block: (name: string) => ({ event: 'add_basic_block', name }),
  pass: (name: string) => ({ event: 'transform_start', name }),
  define: (name: string, opcode: string, operands: unknown = [], type: unknown = 1) => ({
    event: 'update_instruction',
    name,
    opcode,
    parameters: '',
    operands,
    type,
  }),
  place: (name: string, index: unknown = 0, block = 'entry') => ({
    event: 'add_instruction',
    name,
    basic_block: block,
    index,
  }),
  remove: (name: string) => ({ event: 'remove_instruction', name }),
  rename: (name: string, to: string) => ({ event: 'rename_instruction', name, new_name: to }),
  value: (name: string) => ({ kind: 'instruction', name }),
  label: (name: string) => ({ kind: 'basic_block', name }),
  int: (value: unknown) => ({ kind: 'constant', type: 1, value: String(value) }),
};
