import type { Area } from '../state/geometry.js';
import type { Size } from '../terminal/size.js';

/** How the screen is divided among the header, the body and the footer. */
export interface ScreenLayout {
  readonly headerRows: number;
  readonly bordered: boolean;
  /** The area between header and footer, inside one border: that of a picker, the help, or a pane shown alone. */
  readonly body: Area;
}

/** Borders take two rows and two columns, which a smaller screen cannot spare. */
const BORDERS_FROM: Size = { columns: 24, rows: 8 };
/** The second header row must leave four rows for the body, and the first must leave one. */
const TWO_HEADER_ROWS_FROM = 7;
const ONE_HEADER_ROW_FROM = 3;
const FOOTER_ROWS = 1;

export function screenLayout({ size: { columns, rows } }: { readonly size: Size }): ScreenLayout {
  const bordered = rows >= BORDERS_FROM.rows && columns >= BORDERS_FROM.columns;
  const headerRows = rows >= TWO_HEADER_ROWS_FROM ? 2 : rows >= ONE_HEADER_ROW_FROM ? 1 : 0;
  const border = bordered ? 2 : 0;
  const body = { width: columns - border, height: Math.max(1, rows - headerRows - FOOTER_ROWS - border) };
  return { headerRows, bordered, body };
}

export const bodyArea = (state: { readonly size: Size }): Area => screenLayout(state).body;
