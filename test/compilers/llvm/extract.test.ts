import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { openTrace } from '../../../source/index.js';
import { isMissing } from '../../../source/ir/module.js';
import { extractModule } from '../../../source/queries/extract.js';
import { Files, irstep, json } from '../../support/cli.js';
import * as compilers from '../../support/compilers.js';
import { mllvm } from '../../support/compilers.js';
import { CLANGS, canAsk, liveOnly, Recording } from '../../support/recording.js';

const recording = new Recording(import.meta.url);
const logFile = recording.ofPath(compilers.logFile);
const runTool = recording.of(compilers.runTool);
const outputOf = recording.of(compilers.outputOf);

const files = new Files();
afterAll(() => files.remove());

const SOURCE = 'test/programs/extract.c';
const SCOPE = '-print-module-scope';
const optOf = (clang: string) => clang.replace('clang', 'opt');
const clangs = CLANGS.filter((clang) => canAsk(optOf(clang)));
const verify = (opt: string, text: string) => {
  const { status, stderr } = runTool(opt, ['-passes=verify', '-disable-output'], text);
  return { status, stderr };
};
const ACCEPTED = { status: 0, stderr: '' };
const logWith = (clang: string, flags: string[], ...more: string[]) =>
  logFile(clang, ['-O2', '-c', SOURCE, '-o', '/dev/null', ...more, ...mllvm(...flags)]);

/** The module on one side of each pass of `sum`, by the pass's name and run; undefined where it is refused. */
async function modulesOf(path: string, side: 'before' | 'after' = 'after') {
  const trace = await openTrace(path);
  const timeline = trace.timeline('sum');
  const runs = new Map<string, number>();
  const modules = new Map<string, string | undefined>();
  for (const pass of timeline.passes.filter(({ unnamed }) => !unnamed)) {
    runs.set(pass.name, (runs.get(pass.name) ?? 0) + 1);
    const found = extractModule(timeline, { side, pass });
    modules.set(`${pass.name}#${runs.get(pass.name)}`, isMissing(found) ? undefined : found.text);
  }
  trace.close();
  return modules;
}

describe.runIf(clangs.length > 0)('extract, on real logs', () => {
  test.each(clangs)('%s: opt accepts the modules, with debug information and remarks around them', async (clang) => {
    const modules = await modulesOf(await logWith(clang, ['-print-after-all', SCOPE], '-g', '-Rpass=.*'));
    const ir = [...modules].filter(([name]) => /^\w+Pass#|codegenprepare/.test(name));
    expect(ir.filter(([, text]) => !text)).toEqual([]);
    const inlined = ir.filter(([name]) => /^Inliner|^LoopRotate|codegenprepare/.test(name));
    const sample = new Set([...inlined, ...ir.filter((_, at) => at % 25 === 0)].map(([, text]) => text as string));
    expect(sample.size).toBeGreaterThan(5);
    for (const text of sample) expect(verify(optOf(clang), text)).toEqual(ACCEPTED);
  });

  const SHAPES: [string[], number][] = [
    [['-print-changed', SCOPE], 80],
    [['-print-before-all', SCOPE], 80],
    [['-print-changed', SCOPE, '-filter-print-funcs=sum'], 60],
    [['-print-before-all', SCOPE, '-filter-print-funcs=sum'], 60],
    [['-print-changed'], 5],
    [['-print-after-all'], 10],
  ];
  // The oldest and the newest release differ most in what they print.
  describe.each([...new Set([...liveOnly(clangs[0]), clangs.at(-1) as string])])('%s', (clang) => {
    let afterAll: ReturnType<typeof modulesOf> | undefined;
    test.each(SHAPES)('%j gives what LLVM prints after that very pass, or nothing', async (flags, least) => {
      afterAll ??= logWith(clang, ['-print-after-all', SCOPE]).then(modulesOf);
      const printed = await afterAll;
      const given = [...(await modulesOf(await logWith(clang, flags)))].filter(
        ([name, text]) => text && printed.get(name),
      );
      expect(given.filter(([name, text]) => text !== printed.get(name)).map(([name]) => name)).toEqual([]);
      expect(given.length).toBeGreaterThan(least);
    });

    test('the module before a pass is what -print-before-all prints', async () => {
      const printed = await modulesOf(await logWith(clang, ['-print-before-all', SCOPE]), 'before');
      const all = await modulesOf(await logWith(clang, ['-print-changed', SCOPE]), 'before');
      const given = [...all].filter(([name, text]) => text && printed.get(name));
      expect(given.filter(([name, text]) => text !== printed.get(name)).map(([name]) => name)).toEqual([]);
      expect(given.length).toBeGreaterThan(80);
    });
  });

  const clang = clangs.at(-1) as string;
  const emitted = (...flags: string[]) => outputOf(clang, ['-O2', '-S', '-emit-llvm', SOURCE, '-o', '-', ...flags]);

  test('start and end are what the compiler emits without passes and with them', async () => {
    const log = await logWith(clang, ['-print-changed', SCOPE], '-S', '-emit-llvm');
    expect((await irstep(['extract', log, '--at', 'start'])).stdout).toBe(emitted('-Xclang', '-disable-llvm-passes'));
    expect((await irstep(['extract', log, '-f', 'sum'])).stdout).toBe(emitted());
  });

  test('a log that is compressed, indented or has CRLF gives the same bytes', async () => {
    const text = readFileSync(await logWith(clang, ['-print-changed', SCOPE], '-S', '-emit-llvm'), 'utf8');
    for (const form of [gzipSync(text), text.replaceAll('\n', '\r\n'), text.replace(/^(?=.)/gm, '    ')])
      expect((await irstep(['extract', files.write(form), '-f', 'sum'])).stdout).toBe(emitted());
  });

  test('a log cut at any line of a dump gives all of that module or none', async () => {
    const text = readFileSync(await logWith(clang, ['-print-changed', SCOPE]), 'utf8');
    const from = text.indexOf('*** IR Dump After SROAPass on sum ***');
    const to = text.indexOf('*** IR', from + 1);
    const whole = text.slice(text.indexOf('\n', from) + 1, to);
    const results = new Set<string>();
    for (let end = from; end < to; ) {
      end = text.indexOf('\n', end) + 1;
      for (const cut of [end - 3, end])
        results.add(
          (await irstep(['extract', files.write(text.slice(0, cut), 'cut'), '-f', 'sum', '--at', 'pass:SROAPass']))
            .stdout,
        );
    }
    expect([...results]).toEqual(['', whole]);
  });

  test('names the flag that the log lacks', async () => {
    const log = await logWith(clang, ['-print-after-all']);
    const refusal = async (at: string) => {
      const { status, stdout, stderr } = await irstep(['extract', log, '-f', 'sum', '--at', at]);
      expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
      return stderr;
    };
    expect(await refusal('pass:SROAPass')).toContain('-print-module-scope');
    expect(await refusal('end')).toMatch(/-stop-after=.*LLVM IR ends at pass:\d+/);
    expect(await refusal('start')).toContain('-print-before-all');
    expect(await refusal('pass:dead-mi-elimination#2')).toContain('-stop-after=dead-mi-elimination,1 ');
  });

  // LLVM 14 has neither -print-on-crash nor a pass that crashes.
  test.skipIf(clang === 'clang-14')('a pass that crashed gives the module that it was given', async () => {
    const input = emitted('-Xclang', '-disable-llvm-passes');
    const run = (...flags: string[]) => runTool(optOf(clang), ['-S', ...flags], input);
    const { stderr } = run(
      '-passes=function(sroa),function(trigger-crash-function)',
      '-print-after-all',
      '-print-on-crash',
      SCOPE,
    );
    const extracted = await irstep(['extract', files.write(stderr), '-f', 'scale']);
    expect(extracted.stdout).toBe(run('-passes=sroa').stdout);
    expect(extracted.stderr).toContain('the module that the pass was given');
  });

  test('a step inside a pass names the passes on both sides', async () => {
    const log = await logWith(clang, ['-print-after-all', SCOPE]);
    const passes = await json('passes', log, '-f', 'sum');
    const { index, from } = passes.find(({ name }: { name: string }) => name === 'SROAPass');
    const { stderr } = await irstep(['extract', log, '-f', 'sum', '--at', String(from + 1)]);
    expect(stderr).toContain(`use pass:${index - 1} for before it, or pass:${index} for after`);
  });

  test('a plain file is its own module, and a function copied out of one is not', async () => {
    const module = emitted();
    expect(await json('extract', files.write(module))).toMatchObject({ text: module, extension: 'll', pass: null });
    expect((await irstep(['extract', files.write(`It fails on:\n\`\`\`\n${module}\`\`\`\nWhy?\n`)])).stdout).toBe(
      module,
    );
    const [copied] = /^define .*@sum[\s\S]*?^\}\n/m.exec(module) as string[];
    expect(verify(optOf(clang), copied).status).toBe(1);
    expect((await irstep(['extract', files.write(copied)])).stderr).toContain('does not define it');
    const mir = readFileSync('test/programs/cases/dead.mir', 'utf8');
    expect(await json('extract', files.write(mir))).toMatchObject({ text: mir, extension: 'mir' });
  });
});

test.each(['samples/loop.json', 'samples/sum.go.log'])('%s has no module to give', async (sample) => {
  expect(await irstep(['extract', sample])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('irstep show'),
  });
});
