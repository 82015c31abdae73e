interface Exchange {
  readonly receivedAt: number;
  readonly offset: number;
  readonly roundTrip: number;
}

const WINDOW = 3;
const MAX_ROUND_TRIP = 1;
/** Exchanges that differ by no more than rounding do not contradict each other. */
const RESOLUTION = 1e-6;

/** Estimates a remote clock from timed exchanges. All times are in seconds. */
export class ClockSync {
  private exchanges: Exchange[] = [];
  /** The quickest recent exchange: the true offset is within half its round trip. */
  best: Exchange | undefined;

  add(sentAt: number, remoteTime: number, receivedAt: number): void {
    const roundTrip = receivedAt - sentAt;
    if (!(roundTrip >= 0 && roundTrip <= MAX_ROUND_TRIP)) return;
    const offset = remoteTime - (sentAt + receivedAt) / 2;
    // An older exchange that contradicts this one dates from before a reboot or a slip of the clock.
    this.exchanges = this.exchanges.filter(
      (older) =>
        receivedAt - older.receivedAt <= WINDOW &&
        Math.abs(older.offset - offset) <= (older.roundTrip + roundTrip) / 2 + RESOLUTION,
    );
    this.exchanges.push({ receivedAt, offset, roundTrip });
    this.best = this.exchanges.reduce((best, next) => (next.roundTrip <= best.roundTrip ? next : best));
  }
}
