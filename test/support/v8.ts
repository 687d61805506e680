/** V8's logs, from Node itself, and a plain reading of them that shares nothing with the profile. */
import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { Files } from './cli.js';
import type { IdNotation } from './scrambled.js';

/** Turboshaft renumbers, so only TurboFan's graphs are judged. The text diff is spared the types and the inputs' opcodes. */
export const TURBOFAN_IDS: IdNotation = {
  profile: 'v8',
  banner: /^----- /,
  id: /(?<=(?:^|\(|, )#)\d+(?=:[A-Z])/g,
  definition: /^#(\d+):[A-Z]/,
  noise: / {2}\[Type: .*|(?<=[( ]#\d+):\w+/g,
};

/** What Node prints for some arguments. V8 may lose text that it writes to a pipe, so this goes through a file. */
export function v8Log(node: string, args: string[], input = ''): string {
  const files = new Files();
  const path = files.write('');
  const descriptor = openSync(path, 'a');
  try {
    execFileSync(node, ['--trace-turbo-graph', ...args], { input, stdio: ['pipe', descriptor, 'inherit'] });
    return readFileSync(path, 'utf8');
  } finally {
    closeSync(descriptor);
    files.remove();
  }
}

/** Inlining, try and catch, a switch, a function that is compiled twice, and a loop that is replaced on the stack. */
export const shapesLog = (node = process.execPath): string =>
  v8Log(node, ['--allow-natives-syntax', '--no-maglev', 'test/programs/shapes.v8.js']);

/** Larger functions that are not the project's: those of the package `diff`, as they become hot. */
export const libraryLog = (node = process.execPath): string =>
  v8Log(
    node,
    ['--no-maglev', '--input-type=commonjs'],
    `const words = (step) => Array.from({ length: 600 }, (_, at) => 'w' + ((at * step) % 97)).join(' ');
     for (let round = 0; round < 3; round++) require('diff').diffWords(words(5), words(7));`,
  );

export interface V8Dump {
  /** The banner without its dashes, and its line, from 1. */
  title: string;
  line: number;
  /** Those that are not blank. */
  lines: string[];
}

export interface V8Compile {
  name: string;
  dumps: V8Dump[];
}

export function compilesOf(log: string): V8Compile[] {
  const compiles: V8Compile[] = [];
  let open: V8Compile | undefined;
  for (const [at, text] of log.split('\n').entries()) {
    if (text.startsWith('Begin compiling method ')) {
      open = { name: text.slice('Begin compiling method '.length, text.lastIndexOf(' using ')), dumps: [] };
      compiles.push(open);
    } else if (text.startsWith('------')) open = undefined;
    else if (text.startsWith('----- '))
      open?.dumps.push({ title: text.replaceAll('-----', '').trim(), line: at + 1, lines: [] });
    else if (text.trim() !== '') open?.dumps.at(-1)?.lines.push(text);
  }
  return compiles;
}

export const isGraph = ({ lines }: V8Dump): boolean => lines[0].startsWith('#');
export const isSchedule = ({ lines }: V8Dump): boolean => lines[0].startsWith('--- BLOCK');
export const isTurboshaft = ({ lines }: V8Dump): boolean => lines[0].endsWith(' B0');

/** The numbers in the parentheses that end a text. A node with no inputs ends in its parameters, or in `()`. */
const finalNumbers = (text: string): string[] =>
  text.endsWith(')') ? (text.slice(text.lastIndexOf('(')).match(/(?<=[(# ])\d+/g) ?? []) : [];

/** The inputs of each node, each once, in a dump that is not of instructions. */
export function inputsOf(dump: V8Dump): Map<string, string[]> {
  const inputs = new Map<string, string[]>();
  for (const line of dump.lines) {
    const id = /^[# ]*(\d+):/.exec(line)?.[1];
    if (id === undefined) continue;
    let found: string[];
    if (line.includes('Constant[') || line.includes('Constant()')) found = [];
    else if (isGraph(dump)) found = finalNumbers(line.split('  [Type: ')[0]);
    else if (isSchedule(dump)) found = finalNumbers(line.split(/ : | -> B/)[0]);
    else found = `${line.split('[')[0]}${line.split('state values:')[1] ?? ''}`.match(/(?<=#)\d+/g) ?? [];
    inputs.set(id, [...new Set(found)].sort());
  }
  return inputs;
}

/** The edges, by the predecessors that V8 lists for each block. The profile takes them from the jumps. */
export function edgesOf({ lines }: V8Dump): string[] {
  const edges: string[] = [];
  for (const [at, line] of lines.entries()) {
    const isInstructions = line.startsWith(' predecessors:');
    if (!isInstructions && !/^(?:--- BLOCK|BLOCK|MERGE|LOOP) /.test(line)) continue;
    const [block, ...sources] = (isInstructions ? lines[at - 1] + line : line).match(/\bB\d+/g) ?? [];
    edges.push(...sources.map((source) => `${source} ${block}`));
  }
  return [...new Set(edges)].sort();
}
