/** What is to be drawn, and the parts that the phases of the layout hand to each other. `draw.ts` lists the phases. */

import type { Line } from '../span.js';

export type Presence = 'kept' | 'added' | 'removed';

export interface Edge {
  /** Indices of boxes. */
  readonly from: number;
  readonly to: number;
  /** A `region` edge is no control flow: it ties a region to the block of its op. */
  readonly kind: 'branch' | 'unwind' | 'region';
  readonly closesCycle: boolean;
  readonly presence: Presence;
  /** When it is taken, such as `T` or `3,4`; or empty. */
  readonly label: string;
}

export interface Box {
  /** Each character takes one column. */
  readonly text: Line;
  readonly presence: Presence;
}

export interface Diagram {
  readonly boxes: readonly Box[];
  readonly edges: readonly Edge[];
}

/**
 * Edges that are drawn as one branching line. They have the same target or the same source, so every start of the line
 * leads to every arrowhead on it.
 */
export interface Net {
  readonly edges: readonly Edge[];
  /** Whether it goes up, to a box in the same layer or an earlier one. */
  readonly rises: boolean;
  /** Where it passes layers. A net between neighbouring layers has none. */
  readonly lane: Lane | undefined;
}

/** Something that takes room in the layers from `top` to `bottom`, in the same columns in each. */
export interface Item {
  top: number;
  readonly bottom: number;
  /** Of two items in a layer, that with the lower rank is on the left. */
  rank: number;
  /** That of a lane's line, or of a box's first letter. It is even, so that no two vertical lines touch. */
  column: number;
  /** The columns that it takes on each side of `column`. */
  left: number;
  right: number;
}

/** A vertical stretch of a net. */
export interface Lane extends Item {
  /** Whether the line goes on above `top`, and below `bottom`. If not, it turns there to the side of a box. */
  opensUp: boolean;
  opensDown: boolean;
}

/** Where a net starts or ends at a box. */
export interface Port {
  readonly net: Net;
  readonly box: number;
  readonly isHead: boolean;
  /** The lane that it reaches from the side of the box. Without one, a head is on top and a tail below. */
  beside?: Lane;
  /** From the box's column, for a port on top or below. */
  offset: number;
  /** The text beside it. */
  note: string;
}

/** Where a net enters the channel between two layers. */
export interface Pin {
  readonly item: Item;
  readonly port?: Port;
}

/** The pins of a net on the two sides of a channel. */
export interface Passage {
  readonly above: Pin[];
  readonly below: Pin[];
}

export const newItem = (top: number, bottom: number): Item => ({ top, bottom, rank: 0, column: 0, left: 0, right: 0 });

export const newLane = (top: number, bottom: number): Lane => ({
  ...newItem(top, bottom),
  opensUp: true,
  opensDown: true,
});

export const columnOf = ({ item, port }: Pin): number => item.column + (port?.offset ?? 0);

export const evenAbove = (columns: number): number => columns + (columns & 1);
