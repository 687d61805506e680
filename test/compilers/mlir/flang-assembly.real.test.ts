import { expect, test } from 'vitest';
import { savedLog } from '../../support/cli.js';
import { has, Project } from '../../support/tools.js';
import { open } from '../../support/traces.js';

test.runIf(has('flang-22'))("a function goes on from flang's MLIR to its assembly", async () => {
  const project = new Project({ 'a.f90': 'subroutine s(a)\ninteger a\na = a + 4321\nend\n' });
  const trace = await open(await savedLog('--', 'flang-22', '-O2', '-c', project.path('a.f90'), '-o', '/dev/null'));
  const timeline = trace.timeline('s_');
  const lines = timeline.source.assembly?.(timeline.stateAt(timeline.length));
  expect(lines?.find(({ text }) => text.includes('4321'))).toMatchObject({ isGuess: false, location: { line: 3 } });
});
