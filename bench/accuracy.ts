import { measureAccuracy } from '../test/support/accuracy.js';
import { hasZlibExamples, versionsOf, zlibLog } from '../test/support/compilers.js';
import { heading, skipped } from './measure.js';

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
  const clangs = hasZlibExamples ? versionsOf('clang') : [];
  if (clangs.length === 0) skipped('all');
  for (const file of ['enough.c', 'zpipe.c', 'gun.c']) {
    for (const clang of clangs) {
      const [numbered, named] = await Promise.all([
        zlibLog(clang, file),
        zlibLog(clang, file, '-fno-discard-value-names'),
      ]);
      const { ours, namedText, numberedText, keptId, keptName } = await measureAccuracy(numbered, named, true);
      console.log(
        `| ${file} | ${clang} | ${ours} | ${namedText} | ${(ours / namedText).toFixed(2)} | ${numberedText} | ${((100 * keptId) / keptName).toFixed(1)}% of ${keptName} |`,
      );
    }
  }
}
