import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { hasZlibExamples, logFile, mllvm, versionsOf, ZLIB_EXAMPLES } from '../test/support/compilers.js';
import { Random } from '../test/support/random.js';
import { furnace } from '../test/support/traces.js';

export const WORK = resolve('node_modules/.cache/irstep/bench');
const PER_BLOCK = 20;
const EDITS_PER_PASS = 200;

/** Writes a file from pieces, unless an earlier run has. */
export function generated(name: string, pieces: () => Iterable<string>): string {
  const path = `${WORK}/${name}`;
  if (existsSync(path)) return path;
  mkdirSync(WORK, { recursive: true });
  const descriptor = openSync(`${path}.part`, 'w');
  let pending = '';
  for (const piece of pieces()) {
    pending += piece;
    if (pending.length < 1 << 20) continue;
    writeFileSync(descriptor, pending);
    pending = '';
  }
  writeFileSync(descriptor, pending);
  closeSync(descriptor);
  renameSync(`${path}.part`, path);
  return path;
}

/** A function of blocks with random jumps, then passes that rewrite and replace instructions all over it. */
function* events(size: number, random: Random): Generator<object> {
  const { define } = furnace;
  const compute = (name: string): object =>
    define(
      name,
      random.pick(['add', 'sub', 'mul']),
      [
        { kind: 'argument', name: 'a' },
        { kind: 'constant', type: 1, value: String(random.below(1e6)) },
      ],
      1,
    );
  const place = (name: string, slot: number): object => ({
    event: 'add_instruction',
    name,
    basic_block: `b${Math.floor(slot / PER_BLOCK)}`,
    index: slot % PER_BLOCK,
  });
  const blocks = Math.ceil(size / PER_BLOCK);
  const names = Array.from({ length: blocks * PER_BLOCK }, (_, slot) => `v${slot}`);
  yield { event: 'type', id: 0, kind: 'void' };
  yield { event: 'type', id: 1, kind: 'monotype', name: 'int' };
  yield { event: 'set_arguments', arguments: [{ name: 'a', type: 1 }] };
  yield { event: 'set_return_type', return_type: 0 };
  for (let block = 0; block < blocks; block++) yield { event: 'add_basic_block', name: `b${block}` };
  for (const [slot, name] of names.entries()) {
    const targets = [(slot + 1) / PER_BLOCK, 1 + random.below(blocks - 1)].map((block) => ({
      kind: 'basic_block',
      name: `b${block}`,
    }));
    if ((slot + 1) % PER_BLOCK !== 0) yield compute(name);
    else yield slot + 1 < names.length ? define(name, 'branch', targets, 0) : define(name, 'return', [], 0);
    yield place(name, slot);
  }
  for (let pass = 1, fresh = names.length; ; pass++) {
    yield { event: 'transform_start', name: `Pass${pass % 17}` };
    for (let edit = 0; edit < EDITS_PER_PASS; edit++) {
      const slot = random.below(blocks) * PER_BLOCK + random.below(PER_BLOCK - 1);
      const replaces = random.below(5) < 2;
      if (replaces) {
        yield { event: 'remove_instruction', name: names[slot] };
        names[slot] = `v${fresh++}`;
      }
      yield compute(names[slot]);
      if (replaces) yield place(names[slot], slot);
    }
  }
}

/** A Furnace trace of `functions` functions, each with `count` events and `size` instructions. */
export function furnaceTrace(count: number, size: number, functions = 1): string {
  return generated(`trace-${count}-${size}-${functions}.json`, function* () {
    const random = new Random(1);
    for (let index = 0; index < functions; index++) {
      yield `${index === 0 ? '[' : ','}{"name":"f${index}","present":true,"events":[`;
      let written = 0;
      for (const event of events(size, random)) {
        yield (written > 0 ? ',' : '') + JSON.stringify(event);
        if (++written === count) break;
      }
      yield ']}';
    }
    yield ']\n';
  });
}

/** gun.c, before and after every pass. Undefined without clang or zlib's examples. */
export async function largeLog(): Promise<string | undefined> {
  const clangs = versionsOf('clang');
  const clang = clangs.includes('clang-19') ? 'clang-19' : clangs[0];
  const args = [
    '-O2',
    '-c',
    `${ZLIB_EXAMPLES}/gun.c`,
    '-o',
    '/dev/null',
    ...mllvm('-print-before-all', '-print-after-all'),
  ];
  return clang && hasZlibExamples ? logFile(clang, args) : undefined;
}

/** A real log over and over, each time as another module with other function names, until it is `bytes` long. */
export function repeatedLog(original: string, bytes: number): string {
  return generated(`repeated-${bytes}.log`, function* () {
    const text = readFileSync(original, 'latin1');
    const names = [...new Set(Array.from(text.matchAll(/^define [^@\n]*@(\w+)/gm), ([, name]) => name))];
    const pieces = text.split(new RegExp(`(?<=(?:@| on \\(?|function )(?:${names.join('|')})|ModuleID = ')\\b`));
    for (let copy = 0; copy * text.length < bytes; copy++) yield pieces.join(`_${copy}`);
  });
}

/** A log of one function made of `size` identical lines, from which each pass takes a few. */
export function identicalLinesLog(size: number): string {
  return generated(`identical-${size}.log`, function* () {
    for (let pass = 0; pass < 10; pass++) {
      const length = size - pass * 7;
      yield `; *** IR Dump After Pass${pass} on f ***\ndefine i32 @f(i32 %0) {\n`;
      for (let at = 0; at < length; at++) yield `  %${at + 2} = add i32 %${at === 0 ? 0 : at + 1}, 1\n`;
      yield `  ret i32 %${length + 1}\n}\n`;
    }
  });
}
