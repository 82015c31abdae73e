interface Exchange {
  readonly receivedAt: number;
  /** Halfway between sending and receiving. */
  readonly local: number;
  readonly remote: number;
  readonly roundTrip: number;
}

const WINDOW = 3;
const MAX_ROUND_TRIP = 1;
/** Exchanges that differ by no more than rounding do not contradict each other. */
const RESOLUTION = 1e-6;
/** The rate is measured over this many exchanges, so that their delays count for little. */
const BASELINE = 5;
/** Outside these rates the clock was set, or stood still. */
const RATES = { least: 0.02, most: 50 };

/** Estimates a remote clock from timed exchanges. All times are in seconds. */
export class ClockSync {
  /** Remote seconds per local second: 1 for a real vehicle, anything for a simulator. */
  rate = 1;
  /** The quickest recent exchange: the clocks are matched to half its round trip. */
  best: Exchange | undefined;
  private recent: Exchange[] = [];
  private agreeing: Exchange[] = [];

  add(sentAt: number, remote: number, receivedAt: number): void {
    const roundTrip = receivedAt - sentAt;
    if (!(roundTrip >= 0 && roundTrip <= MAX_ROUND_TRIP)) return;
    const exchange = { receivedAt, local: (sentAt + receivedAt) / 2, remote, roundTrip };
    const isRecent = (older: Exchange): boolean => receivedAt - older.receivedAt <= WINDOW;
    this.recent = [...this.recent.filter(isRecent), exchange];
    this.rate = medianRate(this.recent) ?? this.rate;
    // An older exchange that contradicts this one dates from before a reboot or a slip of the clock.
    const agrees = (older: Exchange): boolean =>
      Math.abs((remote - older.remote) / this.rate - (exchange.local - older.local)) <=
      (older.roundTrip + roundTrip) / 2 + RESOLUTION;
    this.agreeing = [...this.agreeing.filter((older) => isRecent(older) && agrees(older)), exchange];
    this.best = this.agreeing.reduce((best, next) => (next.roundTrip <= best.roundTrip ? next : best));
  }

  /** NaN until the first exchange. */
  toRemote(local: number): number {
    return this.best ? this.best.remote + (local - this.best.local) * this.rate : NaN;
  }

  toLocal(remote: number): number {
    return this.best ? this.best.local + (remote - this.best.remote) / this.rate : NaN;
  }
}

/** Of the rates that each pair of exchanges allows, the one nearest to 1 counts: delays never pass for a rate. */
function medianRate(exchanges: readonly Exchange[]): number | undefined {
  const rates = exchanges.slice(1).map((last, index) => {
    const first = exchanges[Math.max(index + 1 - BASELINE, 0)];
    const [passed, span] = [last.remote - first.remote, last.local - first.local];
    const doubt = (first.roundTrip + last.roundTrip) / 2 + RESOLUTION;
    return Math.abs(passed - span) <= doubt ? 1 : passed / (span + Math.sign(passed - span) * doubt);
  });
  const sound = rates.filter((rate) => rate >= RATES.least && rate <= RATES.most).sort((a, b) => a - b);
  return sound.at(sound.length >> 1);
}
