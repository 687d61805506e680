import { basename } from 'node:path';
import { type Accuracy, type Identity, measureAccuracy } from '../test/support/accuracy.js';
import {
  ADDRESS_CLANG,
  addressedLog,
  type Compile,
  clangCompile,
  hasZlibExamples,
  isInstalled,
  namedLog,
  ZLIB_EXAMPLES,
} from '../test/support/compilers.js';
import { heading } from './measure.js';

export const ZLIB_PROGRAMS = [
  'enough.c',
  'zpipe.c',
  'gun.c',
  'fitblk.c',
  'gzappend.c',
  'gzjoin.c',
  'gznorm.c',
  'zran.c',
];

/** The programs that can be compiled here. */
function compiles(): Compile[] {
  if (!isInstalled(ADDRESS_CLANG)) return [];
  return [
    ...(hasZlibExamples ? ZLIB_PROGRAMS : []).map((file) => clangCompile(ADDRESS_CLANG, `${ZLIB_EXAMPLES}/${file}`)),
    clangCompile(ADDRESS_CLANG, 'test/programs/guarded.cpp', '-g'),
  ];
}

type Sum = (figure: (accuracy: Accuracy) => number) => number;

/** A row for each program, and one for them all. */
function table(results: Map<string, Accuracy>, cells: (sum: Sum) => (string | number)[]): void {
  const row = (name: string, parts: Accuracy[]): void => {
    const sum: Sum = (figure) => parts.reduce((total, part) => total + figure(part), 0);
    console.log(`| ${[name, ...cells(sum)].join(' | ')} |`);
  };
  for (const [name, result] of results) row(name, [result]);
  row('**all**', [...results.values()]);
}

function identityTable(results: Map<string, Accuracy>): void {
  heading('Identity', [
    'program',
    'survivors',
    'lost: irstep',
    'lost: text diff',
    'wrong pairs: irstep',
    'wrong pairs: text diff',
    'mixed up: irstep',
    'mixed up: text diff',
  ]);
  table(results, (sum) => {
    const survivors = sum((each) => each.survivors);
    const both = (what: keyof Identity): number[] => [
      sum(({ identity }) => identity.irstep[what]),
      sum(({ identity }) => identity.blanked[what]),
    ];
    const lost = both('lost').map((count) => `${count} (${((100 * count) / survivors).toFixed(2)}%)`);
    return [survivors, ...lost, ...both('wrong'), ...both('mixedUp')];
  });
}

function sizeTable(results: Map<string, Accuracy>): void {
  heading('Size of the diffs', [
    'program',
    'irstep',
    'text, names kept',
    'ratio (at most 1.1)',
    'text, names blanked',
    'ratio',
    'text, numbered',
  ]);
  table(results, (sum) => {
    const of = (side: keyof Accuracy['size']): number => sum(({ size }) => size[side]);
    const withRatio = (side: keyof Accuracy['size']) => [of(side), (of('irstep') / of(side)).toFixed(2)];
    return [of('irstep'), ...withRatio('named'), ...withRatio('blanked'), of('numbered')];
  });
}

export async function accuracy(): Promise<void> {
  const results = new Map<string, Accuracy>();
  for (const compile of compiles()) {
    const name = basename(compile.file);
    const result = await measureAccuracy(await addressedLog(compile), await namedLog(compile));
    if (result.reused > 0) throw new Error(`${result.reused} addresses were used again in the log of ${name}`);
    results.set(name, result);
  }
  if (!hasZlibExamples) console.log("\nzlib's examples are left out: they are not installed.");
  if (results.size === 0) return console.log(`\nThe matcher's accuracy is skipped: it needs ${ADDRESS_CLANG}.`);
  identityTable(results);
  sizeTable(results);
}
