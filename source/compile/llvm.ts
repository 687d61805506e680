import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Release } from './llvm-flags.js';
import { LIST_PASSES, loggingWith, passesIn, withoutGiven } from './llvm-plan.js';
import { probe } from './probe.js';
import type { Recipe } from './recipe.js';

/** The arguments that most likely decide the code generator's passes, with the values of those that take one. */
function selecting(args: readonly string[], alone: RegExp, withValue: RegExp): string[] {
  return args.filter((arg, at) => {
    const before = args[at - 1] ?? '';
    return withValue.test(arg) || withValue.test(before) || (alone.test(arg) && !/^-(?:mllvm|X\w+)$/.test(before));
  });
}

export const clang: Recipe = {
  program: /(?:^|-)clang(?:\+\+)?(?:-[\d.]+)?$/,
  prepare({ program, args }) {
    const empty = ['-x', 'c', '-', '-S', '-o', '-'];
    const release = new Release(probe(program, [...empty, '-mllvm', '-help-hidden']));
    const likely = selecting(
      args,
      /^(?:-O|-m(?!llvm)|--target=|-f(?:no-)?global-isel|-nogpulib)/,
      /^-(?:target|arch)$/,
    );
    const expected = passesIn(probe(program, [...likely, ...empty, '-mllvm', LIST_PASSES]));
    return loggingWith(release, expected, args, (flags) => [...flags.flatMap((flag) => ['-mllvm', flag]), ...args]);
  },
};

export const opt: Recipe = {
  program: /^opt(?:-[\d.]+)?$/,
  prepare({ program, args }) {
    const release = new Release(probe(program, ['-help-hidden']));
    const hasOutput = args.some((arg) => /^--?(?:o(?:=|$)|disable-output)/.test(arg));
    return loggingWith(release, undefined, args, (flags) => [
      ...flags,
      ...(hasOutput ? [] : ['-disable-output']),
      ...args,
    ]);
  },
};

export const llc: Recipe = {
  program: /^llc(?:-[\d.]+)?$/,
  prepare({ program, args }) {
    // Its target is in its input and it may start at any pass, so nothing is left to what was expected.
    const flags = new Release(probe(program, ['-help-hidden'])).everyPass();
    return { args: [...withoutGiven(flags, args), ...args] };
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
      const release = new Release(probe(program, [...empty, '-Cllvm-args=-help-hidden']));
      const level = args.flatMap((arg) => (/opt-level=/.test(arg) ? `-C${arg.slice(arg.indexOf('opt-level='))}` : []));
      const target = [...selecting(args, /^(?:-O$|--target=)/, /^--target$/), ...level];
      const expected = passesIn(probe(program, [...empty, ...target, `-Cllvm-args=${LIST_PASSES}`]));
      return loggingWith(release, expected, args, (flags) => [
        ...all,
        '-Ccodegen-units=1',
        ...flags.map((flag) => `-Cllvm-args=${flag}`),
      ]);
    } finally {
      rmSync(directory, { recursive: true, force: true });
    }
  },
};
