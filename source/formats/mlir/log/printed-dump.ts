import type { Contents, Outline } from '../outline/outline.js';
import type { Banner } from './banner.js';

/** One dump of a log, or one module of a plain file. */
export interface PrintedDump {
  /** Undefined for a plain file, and for the result that a tool prints at its end. */
  readonly banner: Banner | undefined;
  readonly line: number;
  readonly outline: Outline;
  readonly contents: Contents;
  /** All its text. The end moves on when resource blobs follow. */
  readonly extent: { readonly start: number; end: number };
  readonly isWhole: boolean;
  /** Where its file is, in a tree of dumps. */
  readonly path?: string;
}
