/** Reads what `--dump-pass-pipeline` prints: `builtin.module(cse,func.func(affine-loop-tile{tile-size=2}))`. */

export interface PipelinePass {
  /** Its name on the command line. */
  readonly argument: string;
  /** The value of `--pass-pipeline` that runs it alone, with its options, on the same kind of operation. */
  readonly alone: string;
}

const HEADING = /^Pass Manager with \d+ passes:\n/m;
const NAME = /[^\s(){},]+/y;

/** The end of the options that begin at `start`. They may hold pipelines, and quoted text. */
function endOfOptions(text: string, start: number): number {
  let depth = 0;
  for (const { 0: mark, index } of text.slice(start).matchAll(/"[^"]*"|'[^']*'|[{}]/g)) {
    if (mark === '{') depth++;
    else if (mark === '}' && --depth === 0) return start + index + 1;
  }
  return text.length;
}

/** In the order of the text. Undefined if the tool printed no pipeline, as when it cannot read its input. */
export function passesOfPipeline(printed: string): PipelinePass[] | undefined {
  const heading = HEADING.exec(printed);
  if (!heading) return undefined;
  const text = printed.slice(heading.index + heading[0].length);
  const passes: PipelinePass[] = [];
  const anchors: string[] = [];
  for (let at = 0; at < text.length; ) {
    NAME.lastIndex = at;
    const name = NAME.exec(text)?.[0];
    if (name === undefined) {
      if (text[at++] === ')' && anchors.pop() && anchors.length === 0) break;
      continue;
    }
    const start = at;
    at += name.length;
    if (text[at] === '(') anchors.push(name);
    else {
      if (text[at] === '{') at = endOfOptions(text, at);
      // MLIR 22 indents the pipelines among the options too.
      const pass = text.slice(start, at).replace(/\n\s*/g, '');
      passes.push({ argument: name, alone: anchors.reduceRight((inner, anchor) => `${anchor}(${inner})`, pass) });
    }
  }
  return passes;
}
