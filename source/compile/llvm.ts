import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { probe } from './probe.js';
import type { Invocation, Recipe } from './recipe.js';

/** The passes that may delete the loop or component that they run on, and their names as options. */
const DELETING: ReadonlyMap<string, string> = new Map([
  ['LoopDeletionPass', 'loop-deletion'],
  ['LoopFullUnrollPass', 'loop-unroll-full'],
  ['LoopSimplifyCFGPass', 'loop-simplifycfg'],
  ['SimpleLoopUnswitchPass', 'simple-loop-unswitch'],
  ['LoopFlattenPass', 'loop-flatten'],
  ['LoopUnrollAndJamPass', 'loop-unroll-and-jam'],
  ['InlinerPass', 'inline'],
]);
const INSTRUCTION_SELECTION = /isel$|^irtranslator$/;

/**
 * The flags for an exact, complete and small log, given a tool's `-help-hidden`, and the code generator's passes.
 *
 * `-print-changed` keeps the log small. A loop pass prints only its loop, unless the scope is widened: to the function
 * where LLVM can, else to the module. And `-print-changed` does not see the code generator's passes over IR, nor in
 * older releases those over Machine IR; those are named to `-print-after`.
 */
function flagsFor(help: string, codegen: readonly string[]): string[] {
  const has = (flag: string): boolean => help.includes(`-${flag} `) || help.includes(`-${flag}=`);
  const scope = has('print-loop-func-scope') ? '-print-loop-func-scope' : '-print-module-scope';
  if (!has('print-changed')) return ['-print-after-all', scope];
  const selection = codegen.findIndex((pass) => INSTRUCTION_SELECTION.test(pass) && !pass.startsWith('pre-'));
  // Every release that has `-print-pass-numbers` also reports changes to Machine IR.
  const unseen = has('print-pass-numbers') && selection >= 0 ? codegen.slice(0, selection) : codegen;
  const named = unseen.length > 0 ? [`-print-after=${[...new Set(unseen)].join(',')}`] : [];
  // ArgumentPromotionPass prints the function that it changes but not the callers, whose next pass is the inliner.
  const callers = scope === '-print-module-scope' ? [] : ['-print-before=inline'];
  return ['-print-changed', scope, ...named, ...callers, ...(has('print-on-crash') ? ['-print-on-crash'] : [])];
}

/** Leaves out what the user has set, as LLVM refuses some options twice; and all of it, if they chose what to print. */
function withoutGiven(flags: readonly string[], args: readonly string[]): string[] {
  const given = args.join(' ');
  const choosesDumps = /-print-(?:changed|after-all|before-all)/.test(given);
  return flags.filter(
    (flag) =>
      (choosesDumps ? flag.endsWith('-scope') : true) && (flag.startsWith('-print-after=') || !given.includes(flag)),
  );
}

/**
 * Under `-print-changed`, a pass that deletes its loop prints nothing. Under `-print-after` it does, but so does its
 * every other run, which more than doubles a log. So that is asked for only in a second compile, of the passes that
 * turned out to need it; or at once, if the source comes on standard input and can be read only once.
 */
function invocationOf(
  flags: readonly string[],
  given: readonly string[],
  argsWith: (flags: readonly string[]) => string[],
): Invocation {
  const own = withoutGiven(flags, given);
  // LLVM 14 prints nothing for a deleted loop even so; there, the dump before the next change has to do.
  const printing = (passes: Iterable<string>): string[] =>
    argsWith([
      ...own,
      flags.includes('-print-on-crash') ? `-print-after=${[...passes].join(',')}` : '-print-before-changed',
    ]);
  if (!own.includes('-print-changed')) return { args: argsWith(own) };
  const readsInput =
    given.some((arg, at) => arg === '-' && given[at - 1] !== '-o') || !given.some((arg) => existsSync(arg));
  if (readsInput) return { args: printing(DELETING.values()) };
  return {
    args: argsWith(own),
    again(logHas) {
      const needed = [...DELETING].filter(([pass]) => logHas(`*** IR Pass ${pass} invalidated`));
      return needed.length > 0 ? printing(needed.map(([, option]) => option)) : undefined;
    },
  };
}

const passesIn = (text: string): string[] =>
  [...text.matchAll(/^Pass Arguments: (.*)/gm)].flatMap(([, list]) =>
    list
      .trim()
      .split(/\s+/)
      .map((pass) => pass.slice(1)),
  );

/** The arguments that decide which passes the code generator runs, with the values of those that take one. */
function selecting(args: readonly string[], alone: RegExp, withValue: RegExp): string[] {
  return args.filter((arg, at) => withValue.test(arg) || withValue.test(args[at - 1] ?? '') || alone.test(arg));
}

export const clang: Recipe = {
  program: /(?:^|-)clang(?:\+\+)?(?:-[\d.]+)?$/,
  prepare({ program, args }) {
    const empty = ['-x', 'c', '-', '-S', '-o', '-'];
    const help = probe(program, [...empty, '-mllvm', '-help-hidden']);
    const target = selecting(args, /^(?:-O|-m(?!llvm)|--target=|-f(?:no-)?global-isel)/, /^-(?:target|arch)$/);
    const text = probe(program, [...target, ...empty, '-mllvm', '-debug-pass=Arguments']);
    return invocationOf(flagsFor(help, passesIn(text)), args, (flags) => [
      ...flags.flatMap((flag) => ['-mllvm', flag]),
      ...args,
    ]);
  },
};

export const opt: Recipe = {
  program: /^opt(?:-[\d.]+)?$/,
  prepare({ program, args }) {
    const wanted = flagsFor(probe(program, ['-help-hidden']), []);
    const hasOutput = args.some((arg) => /^--?(?:o(?:=|$)|disable-output)/.test(arg));
    return invocationOf(wanted, args, (flags) => [...flags, ...(hasOutput ? [] : ['-disable-output']), ...args]);
  },
};

export const llc: Recipe = {
  program: /^llc(?:-[\d.]+)?$/,
  prepare({ program, args }) {
    // Its target is in its input, so its passes cannot be asked for beforehand.
    const scope = flagsFor(probe(program, ['-help-hidden']), [])[1];
    return { args: [...withoutGiven(['-print-after-all', scope], args), ...args] };
  },
};

export const rustc: Recipe = {
  program: /^rustc(?:-[\d.]+)?$/,
  prepare({ program, args: all }) {
    // rustup wants its `+toolchain` first.
    const toolchain = all[0]?.startsWith('+') ? [all[0]] : [];
    const args = all.slice(toolchain.length);
    const directory = mkdtempSync(join(tmpdir(), 'irstep-'));
    try {
      const empty = [...toolchain, '-', '--crate-type=lib', '--emit=obj', '--out-dir', directory, '-Ccodegen-units=1'];
      const help = probe(program, [...empty, '-Cllvm-args=-help-hidden']);
      const level = args.flatMap((arg) => (/opt-level=/.test(arg) ? `-C${arg.slice(arg.indexOf('opt-level='))}` : []));
      const target = [...selecting(args, /^(?:-O$|--target=)/, /^--target$/), ...level];
      const text = probe(program, [...empty, ...target, '-Cllvm-args=-debug-pass=Arguments']);
      return invocationOf(flagsFor(help, passesIn(text)), args, (flags) => [
        ...all,
        '-Ccodegen-units=1',
        ...flags.map((flag) => `-Cllvm-args=${flag}`),
      ]);
    } finally {
      rmSync(directory, { recursive: true, force: true });
    }
  },
};
