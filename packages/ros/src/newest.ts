/** A backlog is read in a burst: the burst is over after this pause, or at the latest after this long. */
const PAUSE_MS = 2;
const LONGEST_WAIT_MS = 20;

/** Hands on only the last of the items that arrive in a burst. */
export class Newest<T> {
  private waiting?: { item: T; readonly since: number; readonly timer: NodeJS.Timeout };

  constructor(private readonly deliver: (item: T) => void) {}

  /** Returns whether an older item was dropped. */
  offer(item: T): boolean {
    if (this.waiting === undefined) {
      this.waiting = { item, since: performance.now(), timer: setTimeout(() => this.flush(), PAUSE_MS) };
      return false;
    }
    this.waiting.item = item;
    if (performance.now() - this.waiting.since < LONGEST_WAIT_MS) this.waiting.timer.refresh();
    return true;
  }

  clear(): void {
    clearTimeout(this.waiting?.timer);
    this.waiting = undefined;
  }

  private flush(): void {
    const { waiting } = this;
    this.clear();
    if (waiting) this.deliver(waiting.item);
  }
}
