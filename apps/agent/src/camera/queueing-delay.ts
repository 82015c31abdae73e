/** Two clocks may drift apart this fast, so a queue that grows more slowly goes unnoticed, s/s. */
const DRIFT = 1e-3;

/**
 * How much longer than the quickest one each frame was under way, from stamps on a clock whose offset is unknown.
 * The quickest frame is taken not to have waited.
 */
export class QueueingDelay {
  private last: { readonly stamp: number; readonly arrivedAt: number } | undefined;
  private delay = 0;

  of(stamp: number, arrivedAt: number): number {
    const { last } = this;
    // A stamp that stands still says nothing new.
    if (stamp === last?.stamp) return this.delay;
    this.last = { stamp, arrivedAt };
    // No queue changes the order, so a stamp that goes back is on a new clock.
    const grown =
      last && stamp > last.stamp ? (1 - DRIFT) * (arrivedAt - last.arrivedAt) - (stamp - last.stamp) : NaN;
    this.delay = this.delay + grown > 0 ? this.delay + grown : 0;
    return this.delay;
  }
}
