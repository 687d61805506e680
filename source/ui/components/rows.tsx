import { Box, Transform } from 'ink';
import type { ReactElement } from 'react';
import type { Line, Look } from '../../text/span.js';
import { fitLine, paintLine } from '../view/fit.js';

interface Props {
  readonly lines: readonly Line[];
  readonly width: number;
  readonly look: Look;
}

/**
 * Rows of exactly `width` columns. Ink keeps every text that it has ever measured, so it is given a constant
 * placeholder to measure, and the rows are put in as it draws.
 */
export function Rows({ lines, width, look }: Props): ReactElement {
  return (
    <Box width={width} height={lines.length} flexShrink={0}>
      <Transform transform={(_, index) => paintLine(fitLine(lines[index], width, look), look)}>
        {lines.map(() => '.').join('\n')}
      </Transform>
    </Box>
  );
}
