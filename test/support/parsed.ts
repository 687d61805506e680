import { parserFor } from '../../source/compilers/llvm/parser.js';
import type { Parser } from '../../source/dumps/parser.js';
import { Replay } from '../../source/index.js';
import { type Written, writeSnapshot } from '../../source/match/transition.js';
import { Timeline } from '../../source/replay/timeline.js';

/** The text of one dump of LLVM's, alone or with the definitions of its module. */
export type DumpText = string | readonly [text: string, definitions: string];

/** Parses dumps of a function with no scanner. The first is its start, and passes P1, P2, ... leave the others. */
export const parsed = (dumps: readonly DumpText[], { name = 'f', debugInfo = false } = {}) =>
  parsedBy(parserFor(name, debugInfo), dumps, name);

export function parsedBy(parser: Parser, dumps: readonly DumpText[], name = 'f') {
  const complaints: string[] = [];
  const snapshots = dumps.map((dump) => {
    const [text, definitions] = typeof dump === 'string' ? [dump] : dump;
    return parser.parse(text, (code, message) => complaints.push(`${code}: ${message}`), 0, definitions);
  });
  let written: Written | undefined;
  let next = 0;
  const timeline = new Timeline({
    name,
    present: true,
    inferred: true,
    bytes: 0,
    countPasses: () => dumps.length - 1,
    open: (editor) => ({
      progress: 0,
      advance() {
        if (next === snapshots.length) return false;
        if (next > 0) editor.beginPass({ name: `P${next}` });
        written = writeSnapshot(editor, written, snapshots[next++]);
        return true;
      },
    }),
  });
  while (timeline.read(true));
  const replay = new Replay(timeline).seek('end');
  return {
    replay,
    timeline,
    complaints,
    incomplete: snapshots.at(-1)?.incomplete,
    faults: replay.check().map(({ code, message }) => `${code}: ${message}`),
    /** For each pass, its changes as `[before, after]`. */
    changes: timeline.passes.map(({ from, to }) =>
      new Replay(timeline)
        .seek(to)
        .diff(from)
        .map(({ before, after }) => [before, after]),
    ),
    /** Each block with its successors: `entry > a b`. */
    edges: replay.controlFlow().map((block) => [block.name, '>', ...block.successors].join(' ')),
    lines: replay.show().blocks.flatMap(({ instructions }) => instructions.map(({ text }) => text)),
  };
}
