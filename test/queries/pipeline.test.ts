import { expect, test } from 'vitest';
import { openTrace, type Timeline } from '../../source/index.js';
import { pipelineOf } from '../../source/queries/pipeline.js';
import { keptLog } from '../support/kept-logs.js';
import { furnace, open, SAMPLES } from '../support/traces.js';

/** Each stage, with the pass that leads to it. */
const stagesOf = (timeline: Timeline) =>
  pipelineOf(timeline)
    .entries.filter(({ stage }, at, all) => stage.name !== all[at - 1]?.stage.name)
    .map(({ pass, stage }) => `${pass?.name.replace(/.+ \((.*)\)/, '$1') ?? 'start'}: ${stage.name}`);

test("Triton's stages begin at its conversions, although ttg is at first only in types", async () => {
  expect(stagesOf((await open(keptLog('triton-amd-double'))).timeline('double'))).toEqual([
    'start: tt dialect',
    'convert-triton-to-tritongpu: ttg dialect',
    'convert-triton-amdgpu-to-llvm: llvm dialect',
    '(translation to LLVM IR): LLVM IR',
    'amdgpu-isel: Machine IR',
  ]);
});

test('a kernel whose last ttg type is lowered early does not return to the stage tt', async () => {
  expect(stagesOf((await open(keptLog('triton-nvidia-softmax'))).timeline('softmax')).slice(0, 3)).toEqual([
    'start: tt dialect',
    'convert-triton-to-tritongpu: ttg dialect',
    'convert-triton-gpu-to-llvm: llvm dialect',
  ]);
});

test("IREE's stages are those of its pipeline, and its casts of arguments begin none", async () => {
  expect(stagesOf((await open(keptLog('iree-cpu-square'))).timeline('square'))).toEqual([
    'start: MLIR',
    'convert-elementwise-to-linalg: linalg dialect',
    'iree-flow-outline-dispatch-regions: flow dialect',
    // Its operations name their device, and their arguments' types, in `hal`.
    'iree-stream-conversion: stream + hal dialects',
    'iree-hal-conversion: hal dialect',
    'iree-vm-conversion: vm dialect',
  ]);
});

test('a stage ends when one of its dialects has been lowered', async () => {
  expect(stagesOf((await openTrace('samples/dot.mlir.log')).timeline('dot'))).toEqual([
    'start: affine dialect',
    'lower-affine: memref + scf dialects',
    'convert-scf-to-cf: cf + memref dialects',
    'convert-to-llvm: llvm dialect',
  ]);
});

test('elsewhere a stage is a language', async () => {
  expect(stagesOf((await openTrace('samples/mean.gcc')).timeline())).toEqual(['start: GIMPLE', 'rtl: RTL']);
  expect(stagesOf((await openTrace('samples/tally.mir')).timeline())).toEqual(['start: Rust MIR']);
});

test.each([...SAMPLES, 'samples/mean.gcc'])('%s has the sizes of its states, however it is read', async (path) => {
  const trace = await openTrace(path);
  const timeline = trace.peek(trace.select());
  while (timeline.read(true)) pipelineOf(timeline).summarizeMore();
  const { entries } = pipelineOf(timeline);
  const ends = [timeline.opening, ...timeline.passes.map(({ to }) => to)];
  expect(entries.map(({ size }) => size)).toEqual(ends.map((step) => timeline.stateAt(step).size));
});

test('a pass that undoes its own work stops counting as a change once it is summarized', async () => {
  const { define, place, remove, pass } = furnace;
  const events = [pass('Undo'), define('x', 'neg'), place('x'), remove('x'), pass('Add'), place('x')];
  const pipeline = pipelineOf((await open([furnace.function(...events)])).timeline());
  expect(pipeline.entries.map(({ changes }) => changes)).toEqual([false, true, true]);
  while (pipeline.summarizeMore());
  expect(pipeline.entries.map(({ changes }) => changes)).toEqual([false, false, true]);
  expect(pipeline.entries[2].summary).toMatchObject({ added: 1, removed: 0, changed: 0 });
});

test('of very many passes, only those near a step are counted', async () => {
  const { define, place, pass } = furnace;
  const events = Array.from({ length: 400 }, (_, at) => [pass(`P${at}`), define(`x${at}`, 'neg'), place(`x${at}`)]);
  const timeline = (await open([furnace.function(...events.flat())])).timeline();
  const pipeline = pipelineOf(timeline);
  while (pipeline.summarizeMore(timeline.length));
  expect([1, 350, 400].map((at) => pipeline.entries[at].summary?.added)).toEqual([undefined, 1, 1]);
});
