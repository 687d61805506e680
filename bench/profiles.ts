import { execFileSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { hasZlibExamples, isInstalled, logFile, mllvm, versionsOf, ZLIB_EXAMPLES } from '../test/support/compilers.js';
import { type IdNotation, measureScrambled } from '../test/support/scrambled.js';
import { SHADERS, SPIRV_IDS, spirvIdentityLogs, spirvLog } from '../test/support/spirv.js';
import { libraryLog, shapesLog, TURBOFAN_IDS } from '../test/support/v8.js';
import { generated, repeatedLog } from './inputs.js';
import { heading, inTurns, row, skipped } from './measure.js';

const MOST_OF_LLVM = 3;
const BYTES = 20e6;
/** A quarter of the input is to take a quarter of the time. Quadratic work would give a ratio of 4. */
const SCALE = 4;
const MOST_OF_LINEAR = 1.3;
const RUNS = 3;

const READ_ALL = `const { openTrace } = await import('./dist/index.js');
const started = process.cpuUsage(), trace = await openTrace(process.argv[1]);
for (const source of trace.functions) trace.timeline(source);
const { user, system } = process.cpuUsage(started);
console.log((user + system) / 1000);`;

/** The processor's milliseconds for each megabyte, to scan a log and parse all its functions. */
const costOf = (log: string) => (): number =>
  Number(execFileSync(process.execPath, ['--input-type=module', '-e', READ_ALL, log])) / (statSync(log).size / 1e6);

/** Each copy is read as further compiles. */
const repeated = (name: string, text: string, bytes: number): string =>
  generated(`${name}-${bytes}.log`, () => Array(Math.ceil(bytes / text.length)).fill(text));

/** A module from which each pass takes a few instructions and a constant. It has a constant for each ten of them. */
function spirvModule(functions: number, size: number): string {
  return generated(`spirv-module-${functions}-${size}.log`, function* () {
    const passes = 10;
    const constants = (functions * size) / 10;
    for (let pass = 0; pass <= passes; pass++) {
      yield pass < passes ? `; IR before pass p${pass}\n` : '; IR after last pass\n';
      yield 'OpCapability Shader\n%int = OpTypeInt 32 1\n%type = OpTypeFunction %int\n';
      for (let at = 0; at < constants + passes - pass; at++) yield `%int_${at} = OpConstant %int ${at}\n`;
      for (let index = 0, id = 1; index < functions; index++, id += size + 1) {
        yield `%f${index} = OpFunction %int None %type\n%${id} = OpLabel\n`;
        let last = '%int_0';
        for (let at = 1; at <= size; at++) {
          if (at % 25 < pass) continue;
          yield `%${id + at} = OpIAdd %int ${last} %int_${(id + at) % constants}\n`;
          last = `%${id + at}`;
        }
        yield `OpReturnValue ${last}\nOpFunctionEnd\n`;
      }
      yield '\n';
    }
  });
}

/** SPIR-V under banners and opcodes that irstep does not know. */
const asUnknown = (log: string): string => log.replace(/^; IR (.*)/gm, '=== $1 ===').replace(/\bOp(?=[A-Z])/g, '');

async function speed(texts: Map<string, string>): Promise<void> {
  heading(`Profiles: scanning and parsing all of ${BYTES / 1e6} MB, in processor time`);
  const [clang] = versionsOf('clang');
  if (!clang || !hasZlibExamples) return skipped('reading');
  const compile = ['-O2', '-c', `${ZLIB_EXAMPLES}/zpipe.c`, '-o', '/dev/null', ...mllvm('-print-after-all')];
  const llvm = repeatedLog(await logFile(clang, compile), BYTES);
  const logsOf = (bytes: number) => [...texts].map(([name, text]) => costOf(repeated(name, text, bytes)));
  const [baseline, ...costs] = await inTurns(RUNS, costOf(llvm), ...logsOf(BYTES), ...logsOf(BYTES / SCALE));
  for (const [at, name] of [...texts.keys()].entries()) {
    row(name, costs[at], baseline, 'ms/MB', 'LLVM', MOST_OF_LLVM);
    row(name, costs[at], costs[texts.size + at], 'ms/MB', 'a quarter of the log', MOST_OF_LINEAR);
  }
  const modules = {
    'SPIR-V, one function of 40,000 instructions': [spirvModule(1, 40_000), spirvModule(1, 40_000 / SCALE)],
    'SPIR-V, 800 functions and 4,000 constants': [spirvModule(800, 50), spirvModule(800 / SCALE, 50)],
  };
  for (const [work, logs] of Object.entries(modules)) {
    const [large, small] = await inTurns(RUNS, ...logs.map(costOf));
    row(work, large, small, 'ms/MB', 'a quarter of the module', MOST_OF_LINEAR);
  }
}

async function identity(subjects: [name: string, log: string, notation: IdNotation][]): Promise<void> {
  const measures = { lost: 'lost', wrong: 'wrong pairs', mixedUp: 'mixed up' } as const;
  const columns = Object.values(measures).flatMap((title) => [`${title}: irstep`, `${title}: text diff`]);
  heading('Profiles: identity, with the ids scrambled', ['program', 'survivors', ...columns]);
  for (const [name, log, notation] of subjects) {
    const { survivors, identity } = await measureScrambled(log, notation);
    const cells = (Object.keys(measures) as (keyof typeof measures)[]).flatMap((measure) =>
      [identity.irstep[measure], identity.blanked[measure]].map((count) =>
        measure === 'lost' ? `${count} (${((100 * count) / survivors).toFixed(2)}%)` : count,
      ),
    );
    console.log(`| ${[name, survivors, ...cells].join(' | ')} |`);
  }
}

export async function profiles(): Promise<void> {
  const hasSpirv = isInstalled('spirv-opt') && isInstalled('glslangValidator');
  if (!hasSpirv) console.log('\nThe shaders are left out: they need spirv-opt and glslangValidator.');
  const shaders = hasSpirv ? SHADERS.map((shader) => spirvLog(shader)) : [];
  const spirv = shaders.join('') || readFileSync('samples/glow.spirv.log', 'utf8');
  const library = libraryLog();
  await speed(
    new Map([
      ['SPIR-V', spirv],
      ['V8', library],
      ['Numba', readFileSync('samples/thirds.numba.log', 'utf8')],
      ['unknown text', asUnknown(spirv)],
    ]),
  );
  await identity([
    ...(hasSpirv ? spirvIdentityLogs() : []).map(([shader, log]): [string, string, IdNotation] => [
      `SPIR-V, \`${shader}\``,
      log,
      SPIRV_IDS,
    ]),
    ['TurboFan, `shapes.v8.js`', shapesLog(), TURBOFAN_IDS],
    ['TurboFan, the package `diff`', library, TURBOFAN_IDS],
  ]);
}
