import { measureAccuracy } from '../test/support/accuracy.js';
import { cppLog, hasZlibExamples, isInstalled, rustLog, versionsOf, zlibLog } from '../test/support/compilers.js';
import { heading, skipped } from './measure.js';

async function report(file: string, compiler: string, log: (named: boolean) => Promise<string>): Promise<void> {
  const { ours, namedText, numberedText, keptId, keptName } = await measureAccuracy(
    await log(false),
    await log(true),
    true,
  );
  console.log(
    `| ${file} | ${compiler} | ${ours} | ${namedText} | ${(ours / namedText).toFixed(2)} | ${numberedText} | ${((100 * keptId) / keptName).toFixed(1)}% of ${keptName} |`,
  );
}

export async function accuracy(): Promise<void> {
  heading('The matcher, on numbered logs at -O2', [
    'program',
    'compiler',
    'irstep',
    'text diff, names kept',
    'ratio (at most 1.1)',
    'text diff, numbered',
    'values that keep their id (at least 97%)',
  ]);
  const clangs = versionsOf('clang');
  if (clangs.length === 0 || !hasZlibExamples) skipped("zlib's examples");
  for (const file of hasZlibExamples ? ['enough.c', 'zpipe.c', 'gun.c'] : []) {
    for (const clang of clangs)
      await report(file, clang, (named) => zlibLog(clang, file, ...(named ? ['-fno-discard-value-names'] : [])));
  }
  for (const clang of clangs) await report('guarded.cpp', clang, (named) => cppLog(clang, named));
  if (isInstalled('rustc')) await report('tally.rs', 'rustc', rustLog);
}
