/** Memory that is used again and again. On a large input, fresh pages cost more than what is done with them. */
export class Scratch {
  private buffer = Buffer.alloc(0);

  /** What the last call returned is overwritten from now on. */
  take(length: number): Buffer {
    if (length > this.buffer.length) this.buffer = Buffer.allocUnsafeSlow(length + (length >>> 2));
    return this.buffer.subarray(0, length);
  }
}
