/** Looks for what can make a Go program's behaviour undefined: `unsafe`, cgo, assembly and data races. */

import { dirname } from 'node:path';
import type { Experiments, SourceCheck } from '../../../../drive/bisect/bisector.js';
import { LogFile } from '../../../../drive/log-file.js';
import type { Location } from '../../../../ir/location.js';
import type { GoPackage } from '../packages.js';
import { buildWith, type GoBuild, goflagsWith, type Settings } from './build.js';

interface Check {
  /** As the user would give it to `go`. */
  readonly option: string;
  readonly tool: string;
  readonly settings: Settings;
  readonly flags: readonly string[];
}

const CHECKS: readonly Check[] = [
  { option: '-gcflags=-d=checkptr', tool: 'checkptr', settings: () => ['checkptr'], flags: [] },
  { option: '-race', tool: 'The race detector', settings: () => [], flags: ['-race'] },
];

/** The ways out of the language's safety. */
const ESCAPES: readonly { readonly what: string; readonly isIn: (each: GoPackage) => boolean }[] = [
  { what: 'unsafe', isIn: ({ imports }) => imports.includes('unsafe') && !imports.includes('C') },
  { what: 'cgo', isIn: ({ imports }) => imports.includes('C') },
  { what: 'assembly', isIn: ({ hasAssembly }) => hasAssembly },
];
const MOST_LISTED_PACKAGES = 5;

const REPORT = /^(?:fatal error|panic): (?:runtime error: )?checkptr: (.*)|^WARNING: (DATA RACE)$/;
/** A frame's place in a traceback: `\t/src/x.go:8 +0x1d`. */
const FRAME = /^\s+(\S.*\.go):(\d+)(?: \+0x.*)?$/;

/** The first report among the lines that a test printed, at the first frame that `isOwn`. */
export function firstReport(
  lines: Iterable<string>,
  isOwn: (file: string) => boolean,
): { message: string; location?: Location } | undefined {
  let message: string | undefined;
  for (const line of lines) {
    const [, pointer, race] = REPORT.exec(line) ?? [];
    message ??= pointer ?? race?.toLowerCase();
    const [, file, number] = (message && FRAME.exec(line)) || [];
    if (message && file && isOwn(file)) return { message, location: { file, line: Number(number), column: 0 } };
  }
  return message === undefined ? undefined : { message };
}

function escapesIn(packages: readonly GoPackage[]): string[] {
  return ESCAPES.flatMap(({ what, isIn }) => {
    const paths = [...new Set(packages.filter(isIn).map(({ importPath }) => importPath))];
    const rest = paths.length - MOST_LISTED_PACKAGES;
    // The user's own come last in the order of imports.
    const listed = `${paths.reverse().slice(0, MOST_LISTED_PACKAGES).join(', ')}${rest > 0 ? ` and ${rest} more` : ''}`;
    return paths.length === 0 ? [] : `The program uses ${what}, in ${listed}.`;
  });
}

export async function checkSource(build: GoBuild, experiments: Experiments): Promise<SourceCheck> {
  const own = build.packages.all.filter(({ isStandard }) => !isStandard);
  const escapes = escapesIn(own);
  // With `-trimpath`, a file is named by its import path.
  const isOwn = (file: string): boolean =>
    own.some(({ directory, importPath }) => [directory, importPath, '.'].includes(dirname(file)));
  const evidence =
    escapes.length > 0 ? [...escapes] : ['No package outside the standard library uses unsafe, cgo or assembly.'];
  let hasPassedAll = true;
  for (const { option, tool, settings, flags } of CHECKS) {
    if (tool === 'checkptr' && escapes.length === 0) continue;
    const printed = new LogFile();
    try {
      const commands = [buildWith(build, settings, flags)];
      const result = await experiments.trialOfAll(commands, option, goflagsWith(build, settings, flags), printed);
      const found = result.isOfCompile ? undefined : firstReport(printed.text.lines(), isOwn);
      if (found) return { found: { tool, ...found }, isClean: false, evidence };
      hasPassedAll &&= !result.isOfCompile && !result.isTimedOut;
      if (result.isOfCompile) evidence.push(`The program does not build with ${option} here.`);
      else evidence.push(`With ${option} the test ${result.failure ?? 'passes'}, and prints no report.`);
    } finally {
      printed.close();
    }
  }
  const unchecked =
    escapes.length > 0 ? 'a value that unsafe, C or assembly gives the wrong type or an invalid bit pattern, ' : '';
  evidence.push(`Not ruled out: ${unchecked}a race that this run did not hit, and a report that the test hides.`);
  return { isClean: escapes.length === 0 && hasPassedAll, evidence };
}
