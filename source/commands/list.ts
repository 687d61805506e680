import { count } from '../text/describe.js';
import { dim, span } from '../text/span.js';
import { table } from '../text/table.js';
import { demangledNames } from '../trace/demangle.js';
import type { Command } from './context.js';

/**
 * `list` needs only the scan, but parses an event trace of up to this size to warn about damage, as that takes no
 * noticeable time. A larger one is parsed only with `--strict`.
 */
const CHECKED_BYTES = 4 * 1024 * 1024;

export const list: Command = (context) => {
  const { trace, options, output } = context;
  const functions = context.chosen ?? trace.functions;
  const isSmall = functions.reduce((sum, { bytes }) => sum + bytes, 0) <= CHECKED_BYTES;
  for (const source of functions) if (options.strict || (isSmall && !source.inferred)) context.load(source);
  const demangled = demangledNames(functions);
  const entries = functions.map((source) => {
    context.progress(() => 'counting passes');
    const { name, present, module, cloneOf } = source;
    const filteredOut = source.isFilteredOut || undefined;
    const passes = source.countPasses();
    return { name, present, passes, demangled: demangled.get(source), module, filteredOut, cloneOf };
  });
  if (options.json) {
    output.json(entries);
    return 0;
  }
  const rows = entries.map(({ name, present, passes, demangled, module, filteredOut, cloneOf }) => [
    [span(name, present ? 'plain' : 'dim')],
    [span(count(passes, 'pass', 'passes'))],
    [dim(filteredOut ? 'filtered out' : present ? '' : 'removed')],
    [dim(module ?? '')],
    [dim(cloneOf === undefined ? '' : `clone of ${cloneOf}`)],
    [span(demangled ?? '')],
  ]);
  output.lines(table(rows, 'lrlll'));
  return 0;
};
