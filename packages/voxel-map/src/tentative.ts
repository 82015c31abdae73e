import type { Ring } from "./ring.ts";

/** In frames. A tentative voxel lasts until a whole generation passes without a hit. */
const GENERATION = 3;

/**
 * A noisy camera scatters far returns along their rays, through walls and into doorways. The voxels that only such
 * rough returns have hit are tentative, until a precise return, or a hit in four frames running, makes them firm.
 */
export class Tentative {
  /** These hold one bit for each cell of the window. */
  private readonly cells: Int32Array;
  private readonly hitThisGeneration: Int32Array;
  /** The cells that were hit in at least one, two and three frames running. */
  private readonly runs: readonly Int32Array[];
  /** For each word, the frame that its runs of hits end with. */
  private readonly lastFrame: Int32Array;
  private frame: number = 0;
  private isUsed: boolean = false;

  constructor(private readonly window: Ring) {
    const perWord = (): Int32Array => new Int32Array(window.cells / 32);
    this.cells = perWord();
    this.hitThisGeneration = perWord();
    this.runs = [perWord(), perWord(), perWord()];
    this.lastFrame = perWord();
  }

  /** What must be cleared for a cell to start afresh. */
  get history(): readonly Int32Array[] {
    return this.isUsed ? [this.cells, this.hitThisGeneration, ...this.runs] : [];
  }

  /** Takes in what this frame did to a word of the window, whose occupied cells went from `before` to `after`. */
  update(word: number, hit: number, rough: number, before: number, after: number): void {
    if (rough === 0 && !this.isUsed) return;
    const { cells, runs } = this;
    const running = this.lastFrame[word] === this.frame - 1 ? hit : 0;
    const firm = (hit & ~rough) | (running & runs[2][word]);
    cells[word] = (cells[word] | ~before) & after & ~firm;
    this.hitThisGeneration[word] |= hit;
    runs[2][word] = running & runs[1][word];
    runs[1][word] = running & runs[0][word];
    runs[0][word] = hit;
    this.lastFrame[word] = this.frame;
    this.isUsed = true;
  }

  /** Calls `expire` with the cells whose time is up, in the word that starts at i. */
  endFrame(expire: (cells: number, i: number, j: number, k: number) => void): void {
    if (++this.frame % GENERATION !== 0 || !this.isUsed) return;
    const { cells, hitThisGeneration } = this;
    const { min, max } = this.window.box;
    for (let k = min[2]; k < max[2]; k++) {
      for (let j = min[1]; j < max[1]; j++) {
        for (let i = min[0] & ~31; i < max[0]; i += 32) {
          const word = this.window.index(i, j, k) >> 5;
          const stale = cells[word] & ~hitThisGeneration[word];
          if (stale === 0) continue;
          cells[word] ^= stale;
          expire(stale, i, j, k);
        }
      }
    }
    hitThisGeneration.fill(0);
  }
}
