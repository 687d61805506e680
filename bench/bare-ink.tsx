// The baselines for the stepper. With no argument: Ink's "hello". With `frames`: the time of a frame of two full panes.
import { PassThrough } from 'node:stream';
import { Box, render, Text } from 'ink';
import type { ReactElement } from 'react';

function Panes({ frame }: { frame: number }): ReactElement {
  const text = (side: number): string =>
    Array.from({ length: 47 }, (_, row) =>
      `%v${frame + row + side} = add int %a, int ${frame * row} `.padEnd(76, '.'),
    ).join('\n');
  return (
    <Box width={160} height={49}>
      {[0, 1].map((side) => (
        <Box key={side} borderStyle="single" width={80}>
          <Text>{text(side)}</Text>
        </Box>
      ))}
    </Box>
  );
}

if (process.argv[2] === 'frames') {
  const stdout = Object.assign(new PassThrough().resume(), { columns: 160, rows: 50 }) as unknown as NodeJS.WriteStream;
  const { rerender } = render(<Panes frame={0} />, { stdout, debug: true });
  const times = Array.from({ length: 300 }, (_, frame) => {
    const started = performance.now();
    rerender(<Panes frame={frame + 1} />);
    return performance.now() - started;
  });
  console.log(JSON.stringify(times));
} else {
  render(<Text>hello</Text>);
  setTimeout(() => {}, 10_000);
}
