/** LLVM's own record of remarks, which names the function and the pass of each. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { Files } from './cli.js';

export const SOURCE = 'test/programs/remarks.c';
export const COMPILE = ['-O2', '-c', SOURCE, '-o', '/dev/null'];
export const ASK = ['-Rpass=.', '-Rpass-missed=.', '-Rpass-analysis=.'];
const COUNTS = /size-info|asm-printer|prologepilog|stack-frame-layout|annotation-remarks/;
/** LLVM records that a callee has no body, but prints it only with a profile. */
const UNPRINTED = 'NoDefinition';
/** From LLVM's source: the passes whose `DEBUG_TYPE` is that name. */
export const PASSES: Record<string, RegExp> = {
  inline: /^InlinerPass$/,
  'inline-cost': /^InlinerPass$/,
  licm: /^LICMPass$/,
  gvn: /^GVNPass$/,
  'loop-vectorize': /^LoopVectorizePass$/,
  'slp-vectorizer': /^SLPVectorizerPass$/,
  'loop-unroll': /^Loop(?:Full)?UnrollPass$/,
  TTI: /^Loop(?:Full)?UnrollPass$/,
  tailcallelim: /^TailCallElimPass$/,
  regalloc: /^Greedy Register Allocator/,
};

export interface Listed {
  function: string | null;
  pass: string | null;
  index: number | null;
  kind: string | null;
  name: string | null;
  message: string;
  location: { line: number; column: number } | null;
}

export const keyOf = (remark: Listed) => `${remark.function} ${remark.name} ${remark.kind} ${remark.location?.line}`;

/** The keys of the remarks in the record that a command writes to `path`. */
export function keysInRecord(program: string, args: string[], path: string): string[] {
  expect(spawnSync(program, args).status).toBe(0);
  const documents = readFileSync(path, 'utf8')
    .split(/^--- !/m)
    .slice(1);
  const field = (text: string, key: string) => new RegExp(`^${key}: +(.*)`, 'm').exec(text)?.[1] as string;
  return documents
    .filter((text) => !COUNTS.test(field(text, 'Pass')) && field(text, 'Name') !== UNPRINTED)
    .map((text) => {
      const kind = /^Passed|^Missed|^Analysis/.exec(text)?.[0].toLowerCase();
      return `${field(text, 'Function')} ${field(text, 'Pass')} ${kind} ${/^DebugLoc:.*Line: (\d+)/m.exec(text)?.[1]}`;
    })
    .sort();
}

/** clang gives a remark with no place that of its function. */
function atFunction(key: string): string {
  const begins = new RegExp(`^\\w.* ${key.split(' ')[0]}\\(.*\\{`);
  const lines = readFileSync(SOURCE, 'utf8').split('\n');
  return key.replace(/undefined$/, String(lines.findIndex((line) => begins.test(line)) + 1));
}

/** The keys of all remarks that a clang has on `SOURCE`. */
export function keysFrom(clang: string, args: string[]): string[] {
  const files = new Files();
  const yaml = files.write('');
  const keys = keysInRecord(clang, [...args, ...ASK, `-foptimization-record-file=${yaml}`], yaml);
  files.remove();
  return keys.map(atFunction).sort();
}

/** Nothing is said that the record does not say, and not more often. */
export function expectTrue(remarks: Listed[], truth: string[]): void {
  const left = [...truth];
  for (const remark of remarks) {
    if (remark.index !== null) expect(remark.pass).toMatch(PASSES[remark.name as string]);
    else expect(remark.pass).toBe(remark.name);
    if (remark.function === null || remark.function === '(function 1)') continue;
    expect(left).toContain(keyOf(remark));
    left.splice(left.indexOf(keyOf(remark)), 1);
  }
}
