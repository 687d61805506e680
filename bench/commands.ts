import { openTrace } from '../source/index.js';
import { diffSteps } from '../source/queries/diff.js';
import { Random } from '../test/support/random.js';
import { furnaceTrace, identicalLinesLog, largeLog } from './inputs.js';
import { compare, countBanners, heading, irstep, percentile, row, skipped } from './measure.js';

const PARSE = `JSON.parse(require('fs').readFileSync(process.argv[1], 'utf8'))`;

async function logs(): Promise<void> {
  const log = await largeLog();
  if (!log) return skipped('the 85 MB log');
  const trace = await openTrace(log);
  const largest = trace.functions.toSorted((a, b) => b.bytes - a.bytes)[0].name;
  trace.close();
  const [base, list, passes] = compare(7, [
    countBanners(log, '*** IR Dump'),
    irstep('list', log),
    irstep('passes', log, '-f', largest, '--diff'),
  ]);
  row('`list` on the 85 MB log', list.milliseconds, base.milliseconds, 'ms', 'reading it and counting banners');
  row(
    `\`passes --diff\` for \`${largest}\`, its largest function`,
    passes.milliseconds,
    base.milliseconds,
    'ms',
    'the same',
  );
}

async function seeks(path: string, parse: number): Promise<void> {
  const trace = await openTrace(path);
  const timeline = trace.timeline();
  const random = new Random(2);
  const timed = (step: number): number => {
    const started = performance.now();
    diffSteps(timeline, step - 1, step);
    return performance.now() - started;
  };
  const far = Array.from({ length: 3000 }, () => timed(1 + random.below(timeline.length)));
  const back = Array.from({ length: 6000 }, (_, done) => timed(timeline.length - done));
  row(
    'a random seek with its diff, 99th percentile',
    percentile(far, 0.99),
    parse / 500,
    'ms',
    '1/500 of the parse',
    1,
  );
  row('a step back with its diff, 99th percentile', percentile(back, 0.99), parse / 500, 'ms', 'the same', 1);
  trace.close();
}

export async function commands(): Promise<void> {
  heading('Printing commands and replay');
  const [empty, show, diff] = compare(31, [
    ['-e', '0'],
    irstep('show', 'samples/loop.json'),
    irstep('diff', 'samples/score.llvm.log', '--at', 'pass:SROAPass'),
  ]);
  row('`show` on `samples/loop.json`', show.milliseconds, empty.milliseconds, 'ms', '`node -e 0`');
  row('`diff` on `samples/score.llvm.log`', diff.milliseconds, empty.milliseconds, 'ms', 'the same');
  await logs();
  const [million, tenth] = [furnaceTrace(1_000_000, 10_000), furnaceTrace(100_000, 1000)];
  const [parse, end, find, small] = compare(
    5,
    [
      ['-e', PARSE, million],
      irstep('show', million, '--at', 'end'),
      irstep('find', million, 'v200000'),
      irstep('show', tenth),
    ],
    true,
  );
  for (const [name, cost] of [
    ['`show --at end`', end],
    ['`find`', find],
  ] as const) {
    row(`${name} on a million events, time`, cost.milliseconds, parse.milliseconds, 'ms', '`JSON.parse`', 1.2);
    row(`${name} on a million events, peak memory`, cost.megabytes, parse.megabytes, 'MB', 'the same', 1);
  }
  await seeks(million, parse.milliseconds);
  row('`show` on ten times the events', end.milliseconds, small.milliseconds, 'ms', '100,000 events', 12);
  const [few, many] = compare(
    3,
    [2000, 20_000].map((size) => irstep('passes', identicalLinesLog(size), '--diff')),
  );
  row('`passes --diff` on 20,000 identical lines', many.milliseconds, few.milliseconds, 'ms', '2,000 lines', 12);
}
