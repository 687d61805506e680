/** A reusable buffer. On a large input, allocating fresh pages costs more than scanning them. */
export class Scratch {
  private buffer = Buffer.alloc(0);

  /** What the last call returned is overwritten from now on. */
  take(length: number): Buffer {
    if (length > this.buffer.length) this.buffer = Buffer.allocUnsafeSlow(length + (length >>> 2));
    return this.buffer.subarray(0, length);
  }
}
