/**
 * Judges the ties of LLVM's assembly by the compiler's own word. `mir-debugify` gives each instruction of the finished
 * Machine IR a source line of its own, so the `.loc` before a line of assembly names the instruction that printed it.
 * irstep gets the log without those directives.
 */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { instructionsOf } from '../../source/ir/state.js';
import { Files, savedLog } from './cli.js';
import { open } from './traces.js';

const LATE_PASS = 'livedebugvalues';
const LOC = /^;\|\s*\.loc\s+\d+ (\d+).*\n/gm;

/** The log of the last passes over a source file, whose instructions have numbered lines. */
async function numberedLog(release: number, clangArgs: string[]) {
  const files = new Files();
  const [ir, mir, numbered] = ['a.ll', 'a.mir', 'numbered.mir'].map((name) => `${files.directory}/${name}`);
  const level = clangArgs.find((arg) => /^-O[0-3]$/.test(arg)) ?? '-O2';
  const [llc, ...flags] = [
    `llc-${release}`,
    level,
    `-relocation-model=${clangArgs.includes('-fPIC') ? 'pic' : 'static'}`,
  ];
  try {
    execFileSync(`clang-${release}`, [...clangArgs, '-w', '-S', '-emit-llvm', '-o', ir], { stdio: 'pipe' });
    execFileSync(llc, [...flags, `-stop-before=${LATE_PASS}`, ir, '-o', mir], { stdio: 'pipe' });
    // An instruction of the prologue would get no `.loc`.
    writeFileSync(mir, readFileSync(mir, 'utf8').replaceAll('frame-setup ', ''));
    execFileSync(llc, ['-run-pass=mir-debugify', '-debugify-level=locations', mir, '-o', numbered], { stdio: 'pipe' });
    return await savedLog('--', llc, ...flags, `-start-before=${LATE_PASS}`, numbered, '-o', '/dev/null');
  } finally {
    files.remove();
  }
}

export async function judgeTies(release: number, clangArgs: string[]) {
  const log = await numberedLog(release, clangArgs);
  const trace = await open(log.replace(LOC, ''));
  const tally = { lines: 0, certain: 0, guesses: 0, wrongGuesses: 0, unjudged: 0, wrong: [] as string[] };
  for (const source of trace.functions.filter(({ assembly }) => assembly)) {
    const timeline = trace.timeline(source);
    const last = timeline.stateAt(timeline.length);
    const bodies = new Map(instructionsOf(last).map(({ id, body }) => [id, body]));
    const start = log.indexOf(`) of ${source.name}\n;|`);
    const printed = log.slice(start, log.indexOf('End of assembly', start)).split('\n');
    let [at, truth] = [0, 0];
    for (const { text, kind, id, isGuess } of source.assembly?.(last) ?? []) {
      if (kind !== 'instruction') continue;
      while (printed[++at].slice(2).trimEnd() !== text)
        truth = Number(/^;\|\s*\.loc\s+\d+ (\d+)/.exec(printed[at])?.[1] ?? truth);
      tally.lines++;
      const body = bodies.get(id ?? -1);
      if (!body) continue;
      tally[isGuess ? 'guesses' : 'certain']++;
      // A later pass has made the instruction.
      if (!body.location) tally.unjudged++;
      else if (body.location.line === truth) continue;
      else if (isGuess) tally.wrongGuesses++;
      else tally.wrong.push(`${source.name}: ${text.trim()} is not from ${body.opcode}`);
    }
  }
  trace.close();
  return tally;
}
