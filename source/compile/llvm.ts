import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { probe } from './probe.js';
import type { Recipe } from './recipe.js';

/** Under `-print-changed`, a pass that deletes its loop prints nothing; under `-print-after` it prints the module. */
const DELETING_LOOPS = [
  'loop-deletion',
  'loop-unroll-full',
  'loop-simplifycfg',
  'simple-loop-unswitch',
  'loop-flatten',
];
const INSTRUCTION_SELECTION = /isel$|^irtranslator$/;

/**
 * The flags for an exact, complete and small log, given a tool's `-help-hidden`, and the code generator's passes.
 *
 * `-print-changed` keeps the log small. A loop pass prints only its loop, unless the scope is widened: to the function
 * where LLVM can, else to the module. And `-print-changed` does not see the code generator's passes over IR, nor in
 * LLVM 14 (which also lacks `-print-on-crash`) those over Machine IR; those are named to `-print-after`.
 */
function flagsFor(help: string, codegen: readonly string[]): string[] {
  const has = (flag: string): boolean => help.includes(`-${flag} `) || help.includes(`-${flag}=`);
  const scope = has('print-loop-func-scope') ? '-print-loop-func-scope' : '-print-module-scope';
  if (!has('print-changed')) return ['-print-after-all', scope];
  const selection = codegen.findIndex((pass) => INSTRUCTION_SELECTION.test(pass) && !pass.startsWith('pre-'));
  // `-filter-passes` came with the release that taught `-print-changed` about Machine IR.
  const unseen = has('filter-passes') && selection >= 0 ? codegen.slice(0, selection) : codegen;
  const named = [...new Set([...DELETING_LOOPS, ...unseen])];
  return [
    '-print-changed',
    scope,
    `-print-after=${named.join(',')}`,
    ...(has('print-on-crash') ? ['-print-on-crash'] : []),
  ];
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
    const { text: help } = probe(program, [...empty, '-mllvm', '-help-hidden']);
    const target = selecting(args, /^(?:-O|-m(?!llvm)|--target=|-f(?:no-)?global-isel)/, /^-(?:target|arch)$/);
    const { text } = probe(program, [...target, ...empty, '-mllvm', '-debug-pass=Arguments']);
    const flags = withoutGiven(flagsFor(help, passesIn(text)), args);
    return { args: [...flags.flatMap((flag) => ['-mllvm', flag]), ...args] };
  },
};

export const opt: Recipe = {
  program: /^opt(?:-[\d.]+)?$/,
  prepare({ program, args }) {
    const flags = withoutGiven(flagsFor(probe(program, ['-help-hidden']).text, []), args);
    const hasOutput = args.some((arg) => /^--?(?:o(?:=|$)|disable-output)/.test(arg));
    return { args: [...flags, ...(hasOutput ? [] : ['-disable-output']), ...args] };
  },
};

export const llc: Recipe = {
  program: /^llc(?:-[\d.]+)?$/,
  prepare({ program, args }) {
    // Its target is in its input, so its passes cannot be asked for beforehand.
    const scope = flagsFor(probe(program, ['-help-hidden']).text, [])[1];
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
      const { text: help } = probe(program, [...empty, '-Cllvm-args=-help-hidden']);
      const level = args.flatMap((arg) => (/opt-level=/.test(arg) ? `-C${arg.slice(arg.indexOf('opt-level='))}` : []));
      const target = [...selecting(args, /^(?:-O$|--target=)/, /^--target$/), ...level];
      const { text } = probe(program, [...empty, ...target, '-Cllvm-args=-debug-pass=Arguments']);
      const flags = withoutGiven(flagsFor(help, passesIn(text)), args).map((flag) => `-Cllvm-args=${flag}`);
      return { args: [...toolchain, ...args, '-Ccodegen-units=1', ...flags] };
    } finally {
      rmSync(directory, { recursive: true, force: true });
    }
  },
};
