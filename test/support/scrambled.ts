/**
 * Judges the matcher, and a text diff beside it, on a compiler whose ids last from dump to dump. The ids are the truth.
 * They are scrambled anew in each dump, and irstep reads that log with a copy of the profile whose names do not last.
 */
import { readFileSync } from 'node:fs';
import { openTrace, Replay } from '../../source/index.js';
import { type Accuracy, judge, type Line, type Pair, textDiff } from './accuracy.js';
import { Files } from './cli.js';
import { Random } from './random.js';

/** How a compiler writes its ids. */
export interface IdNotation {
  /** The name of its built-in profile. */
  profile: string;
  /** A line that begins a dump. */
  banner: RegExp;
  /** Matches each id in a line, without its sigil. It has the flag `g`. */
  id: RegExp;
  /** Its group is the id that a line defines. Only such ids are scrambled, and only such lines are judged. */
  definition: RegExp;
  /** What the text diff is spared besides the names. It has the flag `g`. */
  noise?: RegExp;
}

export type ScrambledAccuracy = Pick<Accuracy, 'survivors' | 'identity'>;

/** No two dumps share a scrambled id, so one map gives the true id of each. */
function scramble(log: string, { banner, id, definition }: IdNotation) {
  const dumps: string[][] = [[]];
  for (const line of log.split('\n')) {
    if (banner.test(line)) dumps.push([]);
    dumps[dumps.length - 1].push(line);
  }
  const random = new Random(1);
  const truth = new Map<string, string>();
  // Above every number in the log's ids, so that one that is left alone cannot clash.
  const first = 1_000_000;
  const lines = dumps.flatMap((dump) => {
    const defined = new Set(dump.flatMap((line) => definition.exec(line)?.[1] ?? []));
    const shuffled = [...defined].map((name) => ({ name, key: random.below(2 ** 30) })).sort((a, b) => a.key - b.key);
    const aliases = new Map(shuffled.map(({ name }, at) => [name, String(first + truth.size + at)]));
    for (const [name, alias] of aliases) truth.set(alias, name);
    return dump.map((line) => line.replace(id, (name) => aliases.get(name) ?? name));
  });
  return { text: lines.join('\n'), truth };
}

function withoutLastingNames(profile: string): string {
  const text = readFileSync(`source/compilers/profile/builtin/${profile}.json`, 'utf8');
  return JSON.stringify(JSON.parse(text, (field, value) => (field === 'namesLast' ? false : value)));
}

/** A function at one step: its lines for the text diff, and the true id of each of irstep's instructions. */
function versionOf(replay: Replay, truth: Map<string, string>, { id, definition, noise }: IdNotation) {
  const trueIds = new Map<number, string>();
  const lines: Line[] = [];
  const spelled: string[] = [];
  for (const { instructions } of replay.show().blocks) {
    // As for LLVM, labels help the text diff to find its place.
    lines.push({ text: ':' });
    for (const instruction of instructions) {
      const address = truth.get(definition.exec(instruction.text)?.[1] ?? '');
      if (address !== undefined) trueIds.set(instruction.id, address);
      const codeWith = (spell: (name: string) => string): string => {
        const text = instruction.text.replace(id, spell);
        return (noise ? text.replace(noise, '') : text).trim();
      };
      lines.push({ text: codeWith((name) => (truth.has(name) ? '0' : name)), address });
      spelled.push(codeWith((name) => truth.get(name) ?? name));
    }
  }
  return { lines, trueIds, text: spelled.join('\n') };
}

/** Only passes that change the text count, and only between two dumps that have lines to judge. */
export async function measureScrambled(log: string, notation: IdNotation): Promise<ScrambledAccuracy> {
  const { text, truth } = scramble(log, notation);
  const result: ScrambledAccuracy = {
    survivors: 0,
    identity: { irstep: { lost: 0, wrong: 0, mixedUp: 0 }, blanked: { lost: 0, wrong: 0, mixedUp: 0 } },
  };
  const files = new Files();
  const profile = files.write(withoutLastingNames(notation.profile), 'profile.json');
  const trace = await openTrace(Buffer.from(text), { profile }).finally(() => files.remove());
  for (const source of trace.functions) {
    const replay = new Replay(trace.timeline(source));
    let before: ReturnType<typeof versionOf> | undefined;
    for (const pass of replay.timeline.passes) {
      const after = versionOf(replay.seek(pass.to), truth, notation);
      if (before && before.trueIds.size > 0 && after.trueIds.size > 0 && before.text !== after.text) {
        const { trueIds } = before;
        const old = new Set(trueIds.values());
        const survivors = new Set([...after.trueIds.values()].filter((name) => old.has(name)));
        const pairs = [...after.trueIds].flatMap(([id, name]): Pair[] => {
          const partner = trueIds.get(id);
          return partner === undefined ? [] : [[partner, name]];
        });
        result.survivors += survivors.size;
        judge(result.identity.irstep, pairs, survivors);
        judge(result.identity.blanked, textDiff(before.lines, after.lines).pairs, survivors);
      }
      before = after;
    }
  }
  trace.close();
  return result;
}
