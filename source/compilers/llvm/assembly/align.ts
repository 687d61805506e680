/**
 * Finds which instruction of a block printed each of its lines. Both are in the same order, but an instruction may print
 * nothing or several lines, and a line may come from no instruction.
 *
 * An alignment is a path through a grid, whose point (i, j) means that i instructions have printed j lines. The best
 * total is found from the start to each point, and from each point to the end. Their sums give, for every line, the best
 * alignment with each possible owner, and so by how much the winner leads.
 */

export interface BlockProblem {
  readonly instructions: number;
  readonly lines: number;
  /** How much a line looks like the text of an instruction; below 0 if it contradicts it. */
  likeness(instruction: number, line: number): number;
  /** The cost of an instruction's printing nothing, and that of each line after its first. */
  irregularity(instruction: number): number;
  /** The cost of a line that no instruction printed. */
  readonly unowned: number;
  /** Equal for the instructions that need not be told apart, as in a bundle. It is 0 or more. */
  groupOf(instruction: number): number;
}

export interface Owner {
  readonly instruction: number;
  /** By how much the best alignment beats the best one that gives the line to another group, or to none. It is negative if none is best. */
  readonly lead: number;
}

/** How far a path may stray beyond what the two lengths force. Each step takes a pair of irregular instructions. */
const SLACK = 8;
/** A larger grid takes more than a second. It needs a block of thousands of instructions, hundreds of them irregular. */
const MOST_POINTS = 2_000_000;

/** For each line, its likeliest owner, if it can have one. */
export function alignBlock(problem: BlockProblem): (Owner | undefined)[] {
  const { instructions, lines, unowned } = problem;
  // Only the points with j - i from `lowest` to `highest` are kept.
  const lowest = Math.min(0, lines - instructions) - SLACK;
  const highest = Math.max(0, lines - instructions) + SLACK;
  const width = highest - lowest + 1;
  const size = (lines + 1) * width;
  if (size > MOST_POINTS) return [];
  const first = (j: number): number => Math.max(0, j - highest);
  const last = (j: number): number => Math.min(instructions, j - lowest);
  const point = (i: number, j: number): number => j * width + i - j + highest;
  const read = (totals: Float32Array, i: number, j: number): number =>
    j < 0 || j > lines || i < first(j) || i > last(j) ? -Infinity : totals[point(i, j)];

  const costs = Array.from({ length: instructions + 1 }, (_, i) =>
    i < instructions ? problem.irregularity(i) : Infinity,
  );
  const likenesses = new Float32Array(size).fill(-Infinity);
  for (let j = 0; j < lines; j++)
    for (let i = first(j); i <= last(j) && i < instructions; i++) likenesses[point(i, j)] = problem.likeness(i, j);

  const before = new Float32Array(size);
  for (let j = 0; j <= lines; j++) {
    for (let i = first(j); i <= last(j); i++) {
      if (i === 0 && j === 0) continue;
      before[point(i, j)] = Math.max(
        read(before, i - 1, j - 1) + read(likenesses, i - 1, j - 1),
        read(before, i, j - 1) + Math.max(read(likenesses, i, j - 1) - costs[i], -unowned),
        i > 0 ? read(before, i - 1, j) - costs[i - 1] : -Infinity,
      );
    }
  }

  const after = new Float32Array(size);
  const owners = new Array<Owner | undefined>(lines);
  for (let j = lines; j >= 0; j--) {
    let [best, runnerUp, bestGroup, owner] = [-Infinity, -Infinity, -1, -1];
    const consider = (total: number, instruction: number): void => {
      const group = problem.groupOf(instruction);
      if (group !== bestGroup) runnerUp = Math.max(runnerUp, Math.min(best, total));
      if (total > best) [best, bestGroup, owner] = [total, group, instruction];
    };
    for (let i = last(j); i >= first(j); i--) {
      if (i === instructions && j === lines) continue;
      const asOwn = likenesses[point(i, j)] + Math.max(read(after, i + 1, j + 1), read(after, i, j + 1) - costs[i]);
      const asUnowned = read(after, i, j + 1) - unowned;
      after[point(i, j)] = Math.max(asOwn, asUnowned, read(after, i + 1, j) - costs[i]);
      if (i < instructions) consider(before[point(i, j)] + asOwn, i);
      runnerUp = Math.max(runnerUp, before[point(i, j)] + asUnowned);
    }
    if (j < lines && owner >= 0) owners[j] = { instruction: owner, lead: best - runnerUp };
  }
  return owners;
}
