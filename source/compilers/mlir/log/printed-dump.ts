import type { Contents, Outline } from '../outline/outline.js';
import type { Banner } from './banner.js';

/** Says that a pass printed a dump itself. */
export interface Part {
  readonly pass: string;
  /** The side of the dump on which the banner of the pass stands. */
  readonly side: Banner['side'];
  readonly title: string;
}

/** One dump of a log, or one module of a plain file. */
export interface PrintedDump {
  /** Undefined for a plain file, and for what the pass manager did not print. */
  readonly banner: Banner | undefined;
  /** For a dump with no banner: the line of text above it. */
  readonly heading?: string;
  readonly part?: Part;
  readonly line: number;
  readonly outline: Outline;
  readonly contents: Contents;
  /** All its text. The end moves on when resource blobs follow. */
  readonly extent: { readonly start: number; end: number };
  readonly isWhole: boolean;
  /** Where its file is, in a tree of dumps. */
  readonly path?: string;
}
