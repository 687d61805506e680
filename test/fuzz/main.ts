// npm run fuzz [-- SECONDS [FIRST_SEED [FILE...]]]. Each case is named by its seed, and what fails is saved.
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openTrace } from '../../source/index.js';
import { Random } from '../support/random.js';
import { SAMPLES } from '../support/traces.js';
import { exercise } from './exercise.js';
import { pressRandomKeys } from './keys.js';
import { mutate } from './mutate.js';

const SLOW_MILLISECONDS = 5000;

const [seconds = '300', firstSeed = '1', ...files] = process.argv.slice(2);
const inputs = (files.length > 0 ? files : SAMPLES).map((path) => readFileSync(path, 'latin1'));
const counts = { opened: 0, refused: 0, failed: 0 };
const seen = new Set<string>();
let directory: string | undefined;

for (let seed = Number(firstSeed), end = Date.now() + Number(seconds) * 1000; Date.now() < end; seed++) {
  const random = new Random(seed);
  const input = Buffer.from(mutate(random.pick(inputs), random), 'latin1');
  try {
    const started = Date.now();
    const outcome = await exercise(input, random);
    if (Date.now() - started > SLOW_MILLISECONDS) throw new Error('too slow');
    if (outcome === 'opened' && seed % 20 === 0) await pressRandomKeys(await openTrace(input), random, 150, 30);
    counts[outcome]++;
  } catch (error) {
    counts.failed++;
    const report = String((error as Error).stack)
      .split('\n')
      .slice(0, 4)
      .join('\n');
    if (seen.has(report)) continue;
    seen.add(report);
    directory ??= mkdtempSync(join(tmpdir(), 'irstep-fuzz-'));
    writeFileSync(join(directory, String(seed)), input);
    console.log(`seed ${seed}, saved in ${directory}\n${report}\n`);
  }
}
console.log(`${counts.opened} inputs opened, ${counts.refused} refused, ${counts.failed} failed`);
process.exit(counts.failed > 0 ? 1 : 0);
