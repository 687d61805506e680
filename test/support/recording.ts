/**
 * What compilers and their tools printed for one file of tests, kept in `test/recordings`. `npm test` replays it and
 * starts no tool. `npm run test:compilers` and the sweep run the same tests with the installed tools instead, and
 * `npm run record` does so and keeps the answers.
 */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { afterAll } from 'vitest';
import { Files } from './cli.js';
import { hasZlibExamples, isInstalled, ZLIB_EXAMPLES } from './compilers.js';
import { available } from './traces.js';

const MODE = process.env.IRSTEP_WIDE ? 'live' : (process.env.IRSTEP_TOOLS ?? 'replay');

/** The first for the tests that are recorded, and the second for a run with the installed tools. */
export const byTools = <Value>(recorded: Value, live: Value) => (MODE === 'live' ? live : recorded);

/** Cases that are not recorded, being large or slow. */
export const liveOnly = <Case>(...cases: Case[]) => byTools([], cases);

/** The paths of some of zlib's examples. They are not the project's, so nothing made from them is recorded. */
export const zlibExamples = (...names: string[]) =>
  MODE === 'live' && available('TOOLS', "zlib's examples", hasZlibExamples)
    ? names.map((name) => `${ZLIB_EXAMPLES}/${name}.c`)
    : [];

/** Whether the tests can ask these programs, which they always can of a recording. */
export function canAsk(...programs: string[]) {
  if (MODE === 'replay') return true;
  const missing = programs.filter((program) => !isInstalled(program)).join(' and ');
  if (missing && MODE === 'record') throw new Error(`recording needs ${missing}`);
  return available('TOOLS', missing, !missing);
}

export const CLANGS = ['clang-14', 'clang-19', 'clang-22'].filter((clang) => canAsk(clang));
export const MLIR_OPTS = ['mlir-opt-19', 'mlir-opt-22'].filter((tool) => canAsk(tool));

/** The text of a file, or those of a directory's files by their relative paths. */
type Contents = string | Record<string, string>;

function contentsOf(path: string): Contents {
  if (statSync(path).isFile()) return readFileSync(path, 'utf8');
  const names = (readdirSync(path, { recursive: true }) as string[]).sort();
  const texts = names.filter((name) => statSync(join(path, name)).isFile() && !/\.(?:o|rmeta)$/.test(name));
  return Object.fromEntries(texts.map((name) => [name, readFileSync(join(path, name), 'utf8')]));
}

const portable = (value: unknown) => JSON.stringify(value).replaceAll(process.cwd(), '.');

/** A question in short, with a digest of all of it and of the programs that it names. */
function keyOf(name: string, args: unknown[]) {
  const question = portable(args);
  const hash = createHash('sha256').update(question);
  for (const [path] of question.matchAll(/\b(?:test|samples)\/[\w/-]+\.\w+/g)) hash.update(readFileSync(path));
  return `${name} ${question.slice(0, 200)} ${hash.digest('hex').slice(0, 16)}`;
}

/** Logs repeat themselves at long distances. */
const WINDOW_BITS = 27;

const pack = (text: string) =>
  brotliCompressSync(text, {
    params: {
      [constants.BROTLI_PARAM_QUALITY]: 9,
      [constants.BROTLI_PARAM_LARGE_WINDOW]: 1,
      [constants.BROTLI_PARAM_LGWIN]: WINDOW_BITS,
    },
  });

const unpack = (bytes: Buffer) =>
  brotliDecompressSync(bytes, { params: { [constants.BROTLI_DECODER_PARAM_LARGE_WINDOW]: 1 } }).toString();

interface Answer {
  value: unknown;
  isPromised: boolean;
}

const mapped = (result: unknown, map: (value: unknown) => unknown) =>
  result instanceof Promise ? result.then(map) : map(result);

export class Recording {
  private readonly archive: string;
  private readonly answers = new Map<string, Answer>();
  private readonly files = new Files();

  /** `testFile` is the caller's `import.meta.url`. */
  constructor(testFile: string) {
    this.archive = join(
      'test/recordings',
      relative('test', fileURLToPath(testFile)).replace(/\.test\.tsx?$/, '.json.br'),
    );
    if (MODE === 'replay' && existsSync(this.archive))
      this.answers = new Map(JSON.parse(unpack(readFileSync(this.archive))));
    afterAll(() => {
      this.files.remove();
      if (MODE === 'record') this.save();
      this.answers.clear();
    }, 300_000);
  }

  /** Stands in for a function that runs a tool, and whose arguments and result are plain data. */
  of<Args extends unknown[], Result>(ask: (...args: Args) => Result): (...args: Args) => Result {
    return MODE === 'live' ? ask : (...args) => this.answer(keyOf(ask.name, args), () => ask(...args)) as Result;
  }

  /** The same where the result is the path of a file or a directory, which the tests must not change. */
  ofPath<Args extends unknown[], Path extends string | Promise<string>>(ask: (...args: Args) => Path) {
    const paths = new Map<string, Path>();
    const make = (key: string, args: Args) => {
      if (MODE === 'live') return ask(...args);
      const contents = this.answer(key, () => mapped(ask(...args), (path) => contentsOf(path as string)));
      return mapped(contents, (each) => this.write(each as Contents)) as Path;
    };
    return (...args: Args) => {
      const key = keyOf(ask.name, args);
      if (!paths.has(key)) paths.set(key, make(key, args));
      return paths.get(key) as Path;
    };
  }

  private answer(key: string, ask: () => unknown): unknown {
    const known = this.answers.get(key);
    if (known) return known.isPromised ? Promise.resolve(known.value) : known.value;
    if (MODE === 'replay')
      throw new Error(`${this.archive} has no answer to ${key}; if the question is right, \`npm run record\` adds it`);
    const result = ask();
    return mapped(result, (given) => {
      const text = portable(given);
      const local = [homedir(), tmpdir()].find((directory) => text.includes(`${directory}/`));
      if (local) throw new Error(`the answer to ${key} has a path in ${local}`);
      const value = JSON.parse(text);
      this.answers.set(key, { value, isPromised: result instanceof Promise });
      return value;
    });
  }

  private write(contents: Contents) {
    if (typeof contents === 'string') return this.files.write(contents);
    const directory = `${this.files.write('')}.d`;
    for (const [name, text] of Object.entries(contents)) {
      mkdirSync(dirname(join(directory, name)), { recursive: true });
      writeFileSync(join(directory, name), text);
    }
    return directory;
  }

  private save() {
    mkdirSync(dirname(this.archive), { recursive: true });
    writeFileSync(this.archive, pack(JSON.stringify([...this.answers].sort(([a], [b]) => (a < b ? -1 : 1)))));
  }
}
