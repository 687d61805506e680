/** Judges the reader by the text of GCC's dumps, which is cut up here by other and plainer means. */
import { readFileSync } from 'node:fs';
import { Replay, type Trace } from '../../source/index.js';

const tidy = (text: string) =>
  text
    .replace(/\s+/g, ' ')
    .replace(/\[(?:[^\s\][]|\[\d\])*[a-z>]:\d+:\d+(?: discrim \d+)?\] |(?<![\w)\]>])\[0:0(?: discrim \d+)?\] /g, '')
    .trim();

/** A dump's file, cut at its `;; Function` lines. */
class DumpFile {
  private readonly lineStarts = [0];
  private readonly sections = new Map<string, [number, number]>();

  constructor(private readonly text: string) {
    for (const { index } of text.matchAll(/\n/g)) this.lineStarts.push(index + 1);
    const headers = [...text.matchAll(/^;; Function .*\(\*?(\S+?)(?:D\.\d+)?, funcdef_no/gm)];
    for (const [at, { 1: symbol, index }] of headers.entries())
      this.sections.set(symbol, [index, headers[at + 1]?.index ?? text.length]);
  }

  /** A function's section; or, where the file has it outside any, the body at the line that the reader names. */
  textOf(symbol: string, line: number) {
    const from = this.lineStarts[line - 1];
    const [start, end] = this.sections.get(symbol) ?? [0, 0];
    return from >= start && from < end
      ? this.text.slice(start, end)
      : this.text.slice(from, this.text.indexOf('\n}\n', from) + 3);
  }
}

/** Types that have no name, from the inside out. */
function withoutFields(text: string): string {
  const shorter = text.replace(/(struct|union) \n *\{\n[^{}]*\}/g, '$1 unnamed');
  return shorter === text ? text : withoutFields(shorter);
}

const lastBodyIn = (whole: string) => {
  const text = withoutFields(whole);
  const opening = [...text.matchAll(/\)\n(?:Eh tree:\n(?: .*\n)*)?(?:\[\S+\] )?\{\n/g)].at(-1);
  return opening && text.slice(opening.index + opening[0].length, text.indexOf('\n}\n', opening.index + 2));
};

/** What is no statement: a declaration, a block's header, a comment of `-blocks`, a debug record. */
const NO_STATEMENT =
  /^(?:;;.*|<bb \d+>.*:|# (?:DEBUG|RANGE|PT =|ALIGN|USE =|CLB =).*|(?:static|extern|typedef) .*;|.* \S*_\d+\(D\)(?:\(ab\))? = \S+;|vector\(\d+\) .* = \{.*\};|[^=]+ _\d+\(D\)(?<!^return .*|^goto .*);|<unnamed type> \S+ = \d+;|.* = <<< error >>>;|.* \[value-expr.*;|(?!goto |return )[^=]+ [\w.$]+(?:\[[^\]]*\])*;|)$/;

function gimpleIn(body: string) {
  const inAsm = body
    .replace(/(\[(?:LP|MNT) -?\d+\] )((?:# (?:RANGE|PT =|ALIGN|USE =|CLB =).*\n *)+)/g, '$1')
    .replace(/__asm__[\s\S]*?".*\);$/gm, (asm) => asm.replaceAll('\n', ' '));
  return tidy(
    inAsm
      .split('\n')
      .filter((line) => !NO_STATEMENT.test(tidy(line)))
      .join('\n'),
  );
}

const lastRunIn = (text: string) => {
  const start = ([...text.matchAll(/^\(\S+ \d+ 0 \d+/gm)].at(-1) ?? /^\(note .*\[bb 2\]/m.exec(text))?.index;
  return start === undefined ? undefined : text.slice(start);
};

function rtlIn(run: string) {
  const entries = run
    .replace(/^;;.*|^ +; pc falls.*/gm, '')
    .split(/^(?=\((?:\w*insn|note|barrier|code_label|jump_table_data)\S* \d+ \d+ \d+)/m);
  const isLeftOut = (entry: string, at: number) =>
    /^\((?:barrier|debug_insn)|NOTE_INSN_(?:DELETED\)|BASIC_BLOCK|VAR_LOC|BEGIN_STMT|INLINE_ENTRY|BLOCK_|DELETED_DEBUG)/.test(
      entry,
    ) ||
    (entry.startsWith('(code_label') && entries[at + 1].includes('NOTE_INSN_BASIC_BLOCK'));
  return tidy(entries.filter((entry, at) => !isLeftOut(entry, at)).join('\n'));
}

/** The edges in the lists of `-blocks`, as `2>3`; undefined if the text has none. */
function listedEdges(text: string) {
  const blocks = text.split(/^;; +basic block (?=\d)/m).slice(1);
  const edges = blocks.flatMap((block) => {
    const list = /^;; +succ:(.*(?:\n;; {10,}.*)*)/m.exec(block)?.[1] ?? '';
    return list
      .split('\n')
      .flatMap((row) => /^;* +(\d+)/.exec(row)?.slice(1) ?? [])
      .map((to) => `${Number.parseInt(block, 10)}>${to}`);
  });
  return blocks.length > 0 ? edges.sort() : undefined;
}

export interface Printed {
  /** The function and the pass. */
  where: string;
  statements: { shown: string; printed: string };
  /** The names of the blocks as shown, in order. */
  blocks: string[];
  /** Whether irstep says that the number of one is a guess. */
  isGuessed: boolean;
  edges: { shown: string[]; listed: string[] | undefined };
}

/** Each function at each dump, as irstep shows it and as GCC printed it. */
export function* everyDump(trace: Trace, directory: string, functions = trace.functions): Generator<Printed> {
  const files = new Map<string, DumpFile>();
  for (const source of functions) {
    const timeline = trace.timeline(source);
    const replay = new Replay(timeline);
    for (const { name, file, line, to } of timeline.passes) {
      if (!files.has(file)) files.set(file, new DumpFile(readFileSync(`${directory}/${file}`, 'utf8')));
      const text = files.get(file).textOf(source.name, line);
      const isRtl = /\dr\.[^.]+$/.test(file);
      const body = (isRtl ? lastRunIn(text) : lastBodyIn(text)) ?? '';
      replay.seek(to);
      const { blocks } = replay.show();
      const shown = blocks.flatMap(({ instructions }) => instructions.map(({ text }) => text));
      const edges = replay
        .controlFlow()
        .flatMap(({ name, successors }) => successors.map((target) => `${name}>${target}`));
      yield {
        where: `${source.name} after ${name}`,
        statements: { shown: tidy(shown.join('\n')), printed: isRtl ? rtlIn(body) : gimpleIn(body) },
        blocks: blocks.map(({ name }) => name),
        isGuessed: blocks.some(({ label }) => label.includes('[guessed]')),
        edges: {
          shown: edges.sort(),
          listed: isRtl && !body.includes(';;  succ:') ? undefined : listedEdges(isRtl ? rtlLists(text, body) : body),
        },
      };
    }
  }
}

/** The run with the comment that opens its first block, which may stand before it. */
const rtlLists = (text: string, run: string) =>
  /^\(note \d+ 0 \d+ NOTE|^\(note \d+ 0 \d+ \(/.test(run)
    ? run
    : text.slice(text.lastIndexOf(';; basic block', text.length - run.length));
