/** Small MLIR logs, written by the tests. */
import type { Trace } from '../../source/index.js';
import { summaryOf } from '../../source/queries/passes.js';

/** An operation with a region. */
export const op = (head: string, ...body: string[]) => `${head} {\n${body.join('\n').replace(/^/gm, '  ')}\n}`;
export const moduleOf = (...ops: string[]) => op('module', ...ops);

/** A function that applies some operations of `arith` to its argument, each to the result of the last. */
export const func = (name: string, ...steps: string[]) =>
  op(
    `func.func @${name}(%0: i32) -> i32`,
    ...steps.map((step, at) => `%${at + 1} = arith.${step} %${at}, %${at} : i32`),
    `return %${steps.length} : i32`,
  );

const dump = (side: string) => (pass: string, text: string) =>
  `// -----// IR Dump ${side} ${pass} //----- //\n${text}\n\n`;
export const [dumpBefore, dumpAfter] = [dump('Before'), dump('After')];

/** A log with a dump after each of the passes `P0 (p0)`, `P1 (p1)`, and so on. */
export const logOf = (...dumps: string[]) => dumps.map((text, at) => dumpAfter(`P${at} (p${at})`, text)).join('');

/** For each function, the passes that change or remove it. */
export const changers = (trace: Trace) =>
  Object.fromEntries(
    trace.functions
      .filter(({ name }) => !name.startsWith('(module)'))
      .map((source) => {
        const timeline = trace.timeline(source);
        const passes = timeline.passes.filter((pass) => pass.removesFunction || summaryOf(timeline, pass).differs);
        return [source.name, passes.map(({ name, removesFunction }) => (removesFunction ? `${name} removes` : name))];
      }),
  );
