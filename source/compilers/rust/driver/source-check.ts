/** Looks for undefined behaviour in Rust: whether there is unsafe code at all, and then what the toolchain can check. */

import type { Experiments, SourceCheck } from '../../../drive/bisect/bisector.js';
import { firstReport, linesIn, settingsFor } from '../../../drive/bisect/sanitizers.js';
import type { TrialResult } from '../../../drive/bisect/search.js';
import type { Command } from '../../../drive/command.js';
import type { Runner } from '../../../drive/runner.js';
import { newDirectory } from '../../../drive/scratch.js';
import { isLibraryPath } from '../../../ir/location.js';
import { type Crate, hasUnstable, sameSymbols, UNSTABLE_OPTIONS, withoutOutputs } from './crate.js';
import type { TrialCompile } from './trial-compile.js';

/** Places with unsafe code that the report lists. */
const MOST_PLACES = 3;
/** Unoptimized, as the optimizer may remove the very code that a check would catch. Overflow is defined, so it stays. */
const CHECKED = ['-Copt-level=0', '-Cdebuginfo=1', '-Cstrip=none', '-Cdebug-assertions=on', '-Coverflow-checks=off'];
const ADDRESS = '-Zsanitizer=address';
const NO_ALIASING = '-Zmutable-noalias=no';

/** The panics of the checks that debug assertions add to unsafe code. */
const FAILED_CHECK =
  /unsafe precondition\(s\) violated: .*|misaligned pointer dereference.*|null pointer dereference occurred|trying to construct an enum from an invalid value.*/;
// thread 'main' (41) panicked at src/main.rs:3:40:
const PANIC = /panicked at (?:'.*', )?(.+?):(\d+):(\d+):?$/;
/** What comes before a package's own directory. */
const REGISTRY = /^.*\/registry\/src\/[^/]+\//;

interface Diagnostic {
  readonly code?: { readonly code: string } | null;
  readonly spans?: readonly { readonly file_name: string; readonly line_start: number }[];
}

/** Where a crate has unsafe code, by rustc's own lint, which also sees through its macros. Undefined if that fails. */
async function unsafePlaces(crate: Crate, runner: Runner): Promise<string[] | undefined> {
  const lint = [
    '--force-warn=unsafe_code',
    '--error-format=json',
    '--emit=metadata',
    `--out-dir=${newDirectory(runner)}`,
  ];
  const { succeeded, stderr } = await runner.capture(crate.rustc([...withoutOutputs(crate).words, ...lint]));
  if (!succeeded) return undefined;
  return stderr.split('\n').flatMap((line) => {
    const { code, spans: [span] = [] }: Diagnostic = /^\{.*"unsafe_code".*\}$/.test(line) ? JSON.parse(line) : {};
    return code?.code === 'unsafe_code' && span ? `${span.file_name.replace(REGISTRY, '')}:${span.line_start}` : [];
  });
}

function failedCheck(lines: readonly string[]): SourceCheck['found'] {
  const at = lines.findIndex((line) => FAILED_CHECK.test(line));
  if (at < 0) return undefined;
  const [, file, line, column] = PANIC.exec(lines[at]) ?? PANIC.exec(lines[at - 1] ?? '') ?? [];
  return {
    tool: 'A debug assertion',
    message: (FAILED_CHECK.exec(lines[at]) as RegExpExecArray)[0].replace(/\.$/, ''),
    location: file && !isLibraryPath(file) ? { file, line: Number(line), column: Number(column) } : undefined,
  };
}

function describeCheck(what: string, { isOfCompile, failure }: TrialResult): string {
  if (isOfCompile) return `The program does not build with ${what}.`;
  return failure
    ? `With ${what} the test ${failure} and nothing is reported, so that check is inconclusive.`
    : `With ${what} the test passes, and nothing is reported.`;
}

async function checkUnsafe(
  compiles: readonly TrialCompile[],
  experiments: Experiments,
  runner: Runner,
): Promise<SourceCheck> {
  const [{ crate, words }] = compiles;
  const symbols = await sameSymbols(crate.rustc, words, runner);
  const allWith = (options: readonly string[]): Command[] =>
    compiles.map((each) => each.with([...symbols, ...options], UNSTABLE_OPTIONS));
  const evidence: string[] = [];
  let isClean = false;
  for (const [what, options] of [
    ['debug assertions', CHECKED],
    [ADDRESS, [...CHECKED, ADDRESS]],
  ] as const) {
    const directory = newDirectory(runner);
    const result = await experiments.trialOfAll(allWith(options), what, {
      ...settingsFor(directory),
      RUST_BACKTRACE: '0',
    });
    const lines = result.isOfCompile ? [] : [...linesIn(directory), ...result.output];
    const found = failedCheck(lines) ?? firstReport(lines);
    if (found) return { found, isClean: false, evidence };
    evidence.push(describeCheck(what, result));
    isClean ||= !result.failure;
  }
  if (await hasUnstable(crate.rustc, 'mutable-noalias', runner)) {
    const { verdict } = await experiments.trialOfAll(allWith([NO_ALIASING]), NO_ALIASING);
    if (verdict === 'good')
      evidence.push(
        `With ${NO_ALIASING} the test passes. The source may break the rule that nothing aliases a &mut, which no sanitizer checks; but a flag can also hide a bug of the compiler.`,
      );
    else if (verdict === 'bad') evidence.push(`With ${NO_ALIASING} the test still fails.`);
    isClean &&= verdict === 'bad';
  }
  evidence.push(
    'Not ruled out: aliasing of references, reads of uninitialized memory, invalid values and data races. Miri checks those: run the failing case with "cargo +nightly miri run" or "miri test".',
  );
  return { isClean, evidence };
}

/** `compiles` build the whole program, in order. `unseen` names the crates that it links and that are not among them. */
export async function checkCrates(
  compiles: readonly TrialCompile[],
  unseen: readonly string[],
  experiments: Experiments,
  runner: Runner,
): Promise<SourceCheck> {
  const found: (string[] | undefined)[] = [];
  // The program comes last, and its own code is the first to look at.
  for (const { crate } of compiles.toReversed()) found.push(await unsafePlaces(crate, runner));
  const places = [...new Set(found.flatMap((each) => each ?? []))];
  if (places.length === 0 && !found.includes(undefined) && unseen.length === 0)
    return {
      isClean: true,
      evidence: [
        'The source has no unsafe code, and safe Rust has no undefined behaviour.',
        "Not ruled out: a soundness bug of the compiler or the standard library, and unsafe code in another crate's macros.",
      ],
    };
  const more = places.length > MOST_PLACES ? ` and ${places.length - MOST_PLACES} more` : '';
  const checked = await checkUnsafe(compiles, experiments, runner);
  return {
    ...checked,
    evidence: [
      ...(places.length > 0 ? [`There is unsafe code at ${places.slice(0, MOST_PLACES).join(', ')}${more}.`] : []),
      ...(unseen.length > 0 ? [`These crates were not checked: ${unseen.join(', ')}.`] : []),
      ...checked.evidence,
    ],
  };
}
