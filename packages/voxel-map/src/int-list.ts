/** A list of integers that grows, and is used again and again. */
export class IntList {
  length: number = 0;
  private items: Int32Array = new Int32Array(4096);

  push(item: number): void {
    if (this.length === this.items.length) {
      const longer = new Int32Array(2 * this.length);
      longer.set(this.items);
      this.items = longer;
    }
    this.items[this.length++] = item;
  }

  pushCell(i: number, j: number, k: number): void {
    this.push(i);
    this.push(j);
    this.push(k);
  }

  /** Valid until the next `push`. */
  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }

  /** Empties the list. What it held is valid until the next `push`. */
  take(): Int32Array {
    const taken = this.view();
    this.length = 0;
    return taken;
  }
}
