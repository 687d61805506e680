/** Looks for undefined behaviour in a program in C or C++, by building it with the sanitizers that are installed. */

import { join } from 'node:path';
import { isLibraryPath, type Location } from '../../ir/location.js';
import type { Command } from '../command.js';
import { readingFile } from '../log-file.js';
import type { Runner } from '../runner.js';
import { filesIn, newDirectory } from '../scratch.js';
import type { Experiments, SourceCheck } from './bisector.js';

interface Sanitizer {
  readonly option: string;
  /** Without these, some fail on programs that are correct, or lose the line of source. */
  readonly flags: readonly string[];
}

/** At -O0, as the optimizer may remove the very code that a check would catch. */
const COMMON = ['-O0', '-g', '-fno-omit-frame-pointer'];

/** MemorySanitizer cannot be combined with AddressSanitizer. */
const SANITIZERS: readonly Sanitizer[] = [
  { option: '-fsanitize=undefined,address', flags: ['-fno-sanitize=vptr'] },
  { option: '-fsanitize=memory', flags: [] },
];

/** Each turns off an assumption of the optimizer that no sanitizer checks. */
const ASSUMPTIONS = [
  { flag: '-fno-strict-aliasing', rule: 'the rule against accessing an object through a pointer of another type' },
];

/** For a compiler with no MemorySanitizer. */
const ZEROING = {
  flag: '-ftrivial-auto-var-init=zero',
  rule: 'the rule against reading a variable that was never set',
};

// x.c:5:41: runtime error: signed integer overflow: 2147483647 + 1 cannot be represented in type 'int'
const RUNTIME_ERROR = /^(.+?):(\d+):(\d+): runtime error: (.*)/;
// ==12==ERROR: AddressSanitizer: stack-use-after-scope on address 0x7ffd at pc 0x55
const REPORT =
  /^==\d+==\s?(?:ERROR|WARNING): ((?:Address|Memory)Sanitizer): (.+?)(?: on (?:unknown )?address .*| \(pc .*|:? \(?0x.*)?$/;
//     #0 0x55 in main /src/x.c:6:47
const FRAME = /^\s*#\d+ 0x[\da-f]+ in .* (\S+?):(\d+)(?::(\d+))?$/;
const IN_RUNTIME = /sanitizer_common|libsanitizer|compiler-rt|\/sysdeps\/|\/csu\//;
/** What a sanitizer prints if it cannot work here, as under a debugger or with too much address randomization. */
const CANNOT_RUN =
  /Shadow memory range|FATAL: \w+Sanitizer|CHECK failed|Sanitizer:DEADLYSIGNAL|runtime does not come first/;

const locationOf = (file: string, line: string, column: string = '0'): Location => ({
  file,
  line: Number(line),
  column: Number(column),
});

/** The first report among the lines that sanitizers printed. */
export function firstReport(lines: readonly string[]): SourceCheck['found'] {
  for (const [at, line] of lines.entries()) {
    const error = RUNTIME_ERROR.exec(line);
    if (error)
      return {
        tool: 'UndefinedBehaviorSanitizer',
        message: error[4],
        location: locationOf(error[1], error[2], error[3]),
      };
    const [, tool, message] = REPORT.exec(line) ?? [];
    if (!tool || CANNOT_RUN.test(line)) continue;
    // The first stack is that of the access. It ends at an empty line.
    const end = lines.indexOf('', at);
    const frames = lines.slice(at, end < 0 ? undefined : end).map((each) => FRAME.exec(each));
    const own = frames.find((frame) => frame && !IN_RUNTIME.test(frame[1]) && !isLibraryPath(frame[1]));
    return { tool, message, location: own ? locationOf(own[1], own[2], own[3]) : undefined };
  }
  return undefined;
}

/** UndefinedBehaviorSanitizer goes on after a report, and makes one for each place. */
const allReports = (lines: readonly string[]): NonNullable<SourceCheck['found']>[] =>
  lines.flatMap((line, at) => ((RUNTIME_ERROR.test(line) || REPORT.test(line)) && firstReport(lines.slice(at))) || []);

/** Reports go to files, as the test may hide the program's output. The user's own settings, such as suppressions, stay. */
export function settingsFor(directory: string): Command['env'] {
  const own = `log_path=${JSON.stringify(join(directory, 'report'))}:detect_leaks=0:color=never`;
  const names = ['ASAN_OPTIONS', 'UBSAN_OPTIONS', 'MSAN_OPTIONS'];
  return Object.fromEntries(names.map((name) => [name, [process.env[name], own].filter(Boolean).join(':')]));
}

export const linesIn = (directory: string): string[] =>
  filesIn(directory)
    .sort()
    .flatMap((name) => readingFile(join(directory, name), (text) => [...text.lines()]));

/** MemorySanitizer takes whatever a library that was built without it writes for uninitialized, and C++'s is such a library. */
const MEMORY_CAVEAT = 'MemorySanitizer can be wrong about memory that a library built without it has written.';

/** `withFlags` gives the commands of the whole build with flags added, last, to each compile and link. */
export async function checkWithSanitizers(
  withFlags: (flags: readonly string[]) => readonly Command[] | Promise<readonly Command[]>,
  experiments: Experiments,
  runner: Runner,
  { lacksMemory }: { readonly lacksMemory?: boolean } = {},
): Promise<SourceCheck> {
  const evidence: string[] = [];
  let isClean = false;
  let fixingFlag: string | undefined;
  for (const { option, flags } of SANITIZERS.slice(0, lacksMemory ? 1 : undefined)) {
    const directory = newDirectory(runner);
    const result = await experiments.trialOfAll(
      await withFlags([...COMMON, option, ...flags]),
      option,
      settingsFor(directory),
    );
    const lines = [...linesIn(directory), ...result.output];
    const [found, ...others] = result.isOfCompile ? [] : allReports(lines);
    if (found)
      return {
        found,
        others,
        isClean: false,
        evidence: found.tool === 'MemorySanitizer' ? [...evidence, MEMORY_CAVEAT] : evidence,
      };
    if (result.isOfCompile) evidence.push(`The program does not build with ${option}, which may not be installed.`);
    else if (result.failure)
      evidence.push(
        `With ${option} the test ${result.failure} and nothing is reported, so that check is inconclusive.`,
      );
    else evidence.push(`With ${option} the test passes, and nothing is reported.`);
    isClean ||= !result.failure;
  }
  for (const { flag, rule } of [...ASSUMPTIONS, ...(lacksMemory ? [ZEROING] : [])]) {
    const { verdict } = await experiments.trialOfAll(await withFlags([flag]), flag);
    if (verdict === 'good')
      evidence.push(
        `With ${flag} the test passes. The source may break ${rule}, which no sanitizer here checks; but a flag can also hide a bug of the compiler.`,
      );
    else if (verdict === 'bad') evidence.push(`With ${flag} the test still fails.`);
    else evidence.push(`${flag} could not be tried, so nothing checked ${rule}.`);
    if (verdict === 'good') fixingFlag ??= flag;
    isClean &&= verdict === 'bad';
  }
  evidence.push(
    'Not ruled out: aliasing through restrict, data races, wrong inline assembly, and whatever a sanitizer that did not run would find.',
  );
  return { isClean, fixingFlag, evidence };
}
