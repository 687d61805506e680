import { describe, expect, it } from 'vitest';
import { LineParser } from '../../source/compilers/plain/parser.js';
import { match } from '../../source/match/match.js';
import { NONE, Side } from '../../source/match/side.js';

/** The pairs of line numbers, from 0. */
function pairsOf(olds: string[], news: string[]): [number, number][] {
  const parser = new LineParser();
  const [before, after] = [olds, news].map((lines) => new Side(parser.parse(lines.join('\n'))));
  const { forward } = match(before, after);
  return olds.flatMap((_, at): [number, number][] => (forward[at + 1] === NONE ? [] : [[at, forward[at + 1] - 1]]));
}

function commonLength(olds: string[], news: string[]): number {
  let row = new Array<number>(news.length + 1).fill(0);
  for (const old of olds) {
    const next = [0];
    for (const [at, line] of news.entries()) next.push(old === line ? row[at] + 1 : Math.max(row[at + 1], next[at]));
    row = next;
  }
  return row[news.length];
}

let seed = 1;
function randomLines(count: number, kinds: number): string[] {
  return Array.from({ length: count }, () => {
    seed = (seed * 48271) % 2147483647;
    return `line${seed % kinds}`;
  });
}

describe('matching plain lines', () => {
  it('keeps as many lines as a longest common subsequence has, in order', () => {
    for (let round = 0; round < 100; round++) {
      const [olds, news] = [randomLines(1 + (round % 30), 2 + (round % 9)), randomLines(20, 2 + (round % 9))];
      const pairs = pairsOf(olds, news);
      expect(pairs.filter(([a, b]) => olds[a] === news[b])).toHaveLength(commonLength(olds, news));
      expect(pairs.map(([, b]) => b)).toEqual(pairs.map(([, b]) => b).sort((a, b) => a - b));
    }
  });

  it('pairs a rewritten or indented line, and not an unrelated one', () => {
    const olds = ['let a = b + c', 'print(a)', 'free buffer'];
    const news = ['if (ready) {', '  let a = b + c', '  print(a, 2)', '}'];
    expect(pairsOf(olds, news)).toEqual([
      [0, 1],
      [1, 2],
    ]);
  });

  it('keeps the larger half when two long halves change places', () => {
    const lines = Array.from({ length: 2100 }, (_, at) => `line${at}`);
    expect(pairsOf(lines, [...lines.slice(1000), ...lines.slice(0, 1000)])).toHaveLength(1100);
  });
});
