import { textsBeforeEdges } from '../../dumps/edge-texts.js';
import type { Body } from '../../ir/body.js';

/** As in `switch (x) <default: <L3> [33.33%], case 1 ... 4: <L0> [66.67%]>`. */
const CASE = /(?:<|, )(?:(default)|case (-?\w+)(?: \.\.\. (-?\w+))?):/g;

export function gccEdgeLabels(body: Body): string[] {
  const texts = textsBeforeEdges(body);
  if (body.opcode === 'if') return texts.length === 2 ? ['T', 'F'] : [];
  if (body.opcode !== 'switch' || texts.length === 0) return [];
  // The edges of a switch are not printed, and follow its text. If a label was not found, they cannot be paired.
  const cases = Array.from(
    texts[0].matchAll(CASE),
    ([, other, low, high]) => other ?? (high ? `${low}..${high}` : low),
  );
  return cases.length === texts.length ? cases : [];
}
