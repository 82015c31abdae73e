import type { Replay } from "../replay/replay.ts";

/** The cursor. It calls `onChange` when a frame is needed, so that a page at rest draws nothing. */
export class Clock {
  time: number;
  rate = 1;
  playing: boolean;
  private tickedAt = performance.now();

  constructor(
    private readonly replay: Replay,
    public live: boolean,
    private readonly onChange: () => void,
  ) {
    this.time = replay.duration;
    this.playing = live;
  }

  seek(time: number): void {
    this.time = Math.min(Math.max(time, 0), this.replay.duration);
    this.playing = false;
    this.onChange();
  }

  toggle(): void {
    this.playing = !this.playing;
    if (this.playing && !this.live && this.time >= this.replay.duration) this.time = 0;
    this.tickedAt = performance.now();
    this.onChange();
  }

  /** Moves on by the time since the last frame; a live flight is shown as of its latest record. */
  tick(): void {
    const now = performance.now();
    const step = (this.rate * (now - this.tickedAt)) / 1000;
    this.tickedAt = now;
    if (!this.playing) return;
    if (this.live) this.time = this.replay.duration;
    else if (this.time + step >= this.replay.duration) this.seek(Infinity);
    else {
      this.time += step;
      this.onChange();
    }
  }
}
