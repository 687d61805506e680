import { Box, Transform } from 'ink';
import type { ReactElement } from 'react';
import type { Line, Look } from '../text/span.js';
import { fitLine, paintLine } from './shared/fit.js';

interface RowsProps {
  readonly lines: readonly Line[];
  readonly width: number;
  readonly look: Look;
}

/**
 * Rows of exactly `width` columns. Ink caches every text that it measures and never frees it, so it is given a constant
 * placeholder, which `Transform` replaces with the rows.
 */
export function Rows({ lines, width, look }: RowsProps): ReactElement | null {
  if (lines.length === 0) return null;
  return (
    <Box width={width} height={lines.length} flexShrink={0}>
      <Transform transform={(_, index) => paintLine(fitLine(lines[index], width, look), look)}>
        {lines.map(() => '.').join('\n')}
      </Transform>
    </Box>
  );
}
