import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, renameSync } from 'node:fs';
import { resolve } from 'node:path';

export const CACHE = resolve('node_modules/.cache/irstep/logs');

export const ZLIB_EXAMPLES = '/usr/share/doc/zlib1g-dev/examples';
export const hasZlibExamples = existsSync(`${ZLIB_EXAMPLES}/gun.c`);

/** Keeps the answers of a function that starts a process. */
function remembered<Answer>(ask: (program: string) => Answer) {
  const answers = new Map<string, Answer>();
  return (program: string) => {
    if (!answers.has(program)) answers.set(program, ask(program));
    return answers.get(program) as Answer;
  };
}

export const isInstalled = remembered((program) => spawnSync('sh', ['-c', 'command -v "$0"', program]).status === 0);
const versionText = remembered((program) => spawnSync(program, ['--version']).stdout);

/** The versions of an LLVM tool that are installed, oldest first. */
export const versionsOf = (tool: string) => [14, 19, 22].map((version) => `${tool}-${version}`).filter(isInstalled);

export const mllvm = (...flags: string[]) => flags.flatMap((flag) => ['-mllvm', flag]);

/** The path of a library to preload, built from a C file in `test/programs`. */
function libraryOf(name: string, compiler: string, ...flags: string[]) {
  const source = `test/programs/${name}.c`;
  const library = `${CACHE}/${name}-${createHash('sha256').update(readFileSync(source)).digest('hex').slice(0, 16)}.so`;
  if (!existsSync(library)) {
    mkdirSync(CACHE, { recursive: true });
    execFileSync(compiler, ['-shared', '-fPIC', ...flags, source, '-o', `${library}.${process.pid}`]);
    renameSync(`${library}.${process.pid}`, library);
  }
  return library;
}

/** An environment in which a compiler that does not crash writes the same log, several times as fast. */
export function withBufferedLog(env: Record<string, string> = {}) {
  if (process.platform !== 'linux' || !isInstalled('cc')) return env;
  return { ...env, LD_PRELOAD: `${libraryOf('buffered-stderr', 'cc')} ${env.LD_PRELOAD ?? ''}` };
}

/** The path of a file with what a compiler prints on standard error. LLVM logs slowly, so the file is kept. */
export async function logFile(program: string, args: string[], env: Record<string, string> = {}) {
  const hash = createHash('sha256')
    .update(JSON.stringify([program, args, ...Object.entries(env)]))
    .update(versionText(program));
  for (const arg of args) if (/\.(c|cpp|rs|ll|mlir|f90)$/.test(arg)) hash.update(readFileSync(arg));
  const path = `${CACHE}/${program}-${hash.digest('hex').slice(0, 16)}.log`;
  if (existsSync(path)) return path;
  mkdirSync(CACHE, { recursive: true });
  const unfinished = `${path}.${process.pid}`;
  const descriptor = openSync(unfinished, 'w');
  const status = await new Promise((done) =>
    spawn(program, args, {
      stdio: ['ignore', 'ignore', descriptor],
      env: { ...process.env, ...withBufferedLog(env) },
    }).on('exit', done),
  );
  closeSync(descriptor);
  if (status !== 0) throw new Error(`${program} failed: ${readFileSync(unfinished, 'utf8').slice(-500)}`);
  renameSync(unfinished, path);
  return path;
}

export const logOf = async (program: string, args: string[]) => readFileSync(await logFile(program, args), 'utf8');

/** A compile whose log has a dump after every pass. */
export interface Compile {
  program: string;
  file: string;
  args: string[];
  /** The further arguments that keep the names of values. */
  keepNames: string[];
}

/** A C or C++ file at -O2, down to machine code. */
export const clangCompile = (program: string, file: string, ...flags: string[]): Compile => ({
  program,
  file,
  args: ['-O2', '-c', file, '-o', '/dev/null', ...flags, ...mllvm('-print-after-all')],
  keepNames: ['-fno-discard-value-names'],
});

const RUST_PROGRAM = 'test/programs/tally.rs';

export const RUST_COMPILE: Compile = {
  program: 'rustc',
  file: RUST_PROGRAM,
  args: [
    RUST_PROGRAM,
    '--crate-type=lib',
    '-O',
    '--emit=obj',
    `--out-dir=${CACHE}`,
    '-Ccodegen-units=1',
    '-Cllvm-args=-print-after-all',
  ],
  keepNames: ['--emit=llvm-ir'],
};

export const numberedLog = ({ program, args }: Compile) => logOf(program, args);
export const namedLog = ({ program, args, keepNames }: Compile) => logOf(program, [...args, ...keepNames]);

/** The one tested clang that has `-print-inst-addrs`. */
export const ADDRESS_CLANG = 'clang-22';

/** A numbered log of clang's in which each instruction is followed by its address, which no other ever has. */
export async function addressedLog({ program, args }: Compile) {
  const library = libraryOf('never-free', ADDRESS_CLANG, '-nostdlib');
  return readFileSync(
    await logFile(program, [...args, ...mllvm('-print-inst-addrs')], { LD_PRELOAD: library }),
    'utf8',
  );
}

/** What a program prints, whether or not it succeeds. */
export function runTool(program: string, args: string[], input?: string) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { input, encoding: 'utf8', maxBuffer: 1 << 28 });
  if (stdout === null) throw error;
  return { status, stdout, stderr };
}

/** The standard output of a program that must succeed. */
export function outputOf(program: string, args: string[], input?: string) {
  const { status, stdout, stderr } = runTool(program, args, input);
  if (status !== 0) throw new Error(`${program} failed: ${stderr.slice(-500)}`);
  return stdout;
}
