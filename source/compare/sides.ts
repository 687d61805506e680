/** The first input, A, or the second, B. */
export type SideIndex = 0 | 1;

export type Both<Each> = readonly [Each, Each];

export const SIDES: Both<SideIndex> = [0, 1];
export const SIDE_NAMES: Both<string> = ['A', 'B'];

export const otherSide = (side: SideIndex): SideIndex => (side === 0 ? 1 : 0);

export const both = <Each>(of: (side: SideIndex) => Each): Both<Each> => [of(0), of(1)];

/** The only side whose value is truthy, if there is just one. */
export const onlySide = ([a, b]: Both<unknown>): SideIndex | undefined => (a && !b ? 0 : b && !a ? 1 : undefined);
