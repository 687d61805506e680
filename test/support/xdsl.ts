/** The logs of xDSL that the tests use, and a check of irstep's reading against their own text. */
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { irstep, json } from './cli.js';

export const XDSL_PROGRAM = 'test/programs/xdsl/total.mlir';
export const XDSL_PASSES = ['dce', 'cse', 'licm', 'canonicalize', 'convert-scf-to-cf'];

/** The flags of each log that is kept, beside the program, the passes and `--print-between-passes`. */
export const XDSL_LOGS = { 'xdsl-custom': [], 'xdsl-generic': ['--print-op-generic', '--time-passes'] };

/** A function's lines in each dump, cut out by their indentation. */
function dumpsOf(log: string, name: string): string[] {
  const printed = new RegExp(
    String.raw`^  \S*func\S* .*(?:@${name}\(|sym_name = "${name}").*\n(?:.*\n)*?  \}.*\n`,
    'gm',
  );
  return [...log.matchAll(printed)].map(([text]) => text.replace(/^ {2}/gm, ''));
}

/** Expects xDSL's lines after each pass, no caveat and no fault. Gives the passes that changed the function. */
export async function judgeXdsl(path: string, name: string, passes: string[]): Promise<string[]> {
  const dumps = dumpsOf(readFileSync(path, 'utf8'), name);
  expect(dumps).toHaveLength(passes.length);
  const listed: { name: string; changed: boolean }[] = await json('passes', path, '-f', name, '--all');
  expect(listed.map((pass) => pass.name)).toEqual(passes);
  for (const [at, text] of dumps.entries())
    expect((await irstep(['show', path, '-f', name, '--at', `pass:${at + 1}`])).stdout).toBe(text);
  expect((await irstep(['passes', path, '-f', name])).stdout).not.toMatch(/ or |unprinted|partial|\?/);
  expect(await irstep(['check', path, '--strict'])).toMatchObject({ status: 0, stderr: '' });
  return listed.slice(1).flatMap((pass) => (pass.changed ? pass.name : []));
}
