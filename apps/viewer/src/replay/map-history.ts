/** Each spell for which a cell was occupied. Cells that the sliding map left behind stay. */
export interface MapHistory {
  readonly capacity: number;
  /** The edge of the planner's voxels, m. */
  voxel: number;
  /** Voxels along the edge of a cell; it doubles whenever there are too many spells. */
  coarsening: number;
  /** i, j, k of each spell's cell. */
  cells: number[];
  from: number[];
  until: number[];
}

/** The end of a spell that lasts. JSON has no infinity. */
const FOR_EVER: number = 1e9;

interface Change {
  readonly voxel: number;
  readonly added: ArrayLike<number>;
  readonly removed: ArrayLike<number>;
}

export class MapRecorder {
  /** The lasting spell of each cell, by k, i and j. */
  private readonly lasting = new Map<number, Map<number, Map<number, number>>>();

  constructor(private readonly history: MapHistory) {
    const { cells, until } = history;
    until.forEach((end, spell) => {
      const [i, j, k] = cells.slice(3 * spell, 3 * spell + 3);
      if (end === FOR_EVER) this.row(i, k).set(j, spell);
    });
  }

  apply(time: number, { voxel, added, removed }: Change): void {
    const { history } = this;
    history.voxel = voxel;
    // A coarse cell holds other voxels too, so one that is removed does not empty it.
    for (let n = 0; history.coarsening === 1 && n < removed.length; n += 3) {
      this.end(time, removed[n], removed[n + 1], removed[n + 2]);
    }
    for (let n = 0; n < added.length; n += 3) {
      const size = history.coarsening;
      this.begin(
        time,
        Math.floor(added[n] / size),
        Math.floor(added[n + 1] / size),
        Math.floor(added[n + 2] / size),
      );
    }
    while (history.from.length > history.capacity) this.coarsen();
  }

  clear(time: number): void {
    this.history.until = this.history.until.map((end) => (end === FOR_EVER ? time : end));
    this.lasting.clear();
  }

  /** Returns the cell's lasting spell, new or not. */
  private begin(time: number, i: number, j: number, k: number): number {
    const { cells, from, until } = this.history;
    const known = this.row(i, k).get(j);
    if (known !== undefined) return known;
    cells.push(i, j, k);
    this.row(i, k).set(j, from.length);
    until.push(FOR_EVER);
    return from.push(time) - 1;
  }

  private end(time: number, i: number, j: number, k: number): void {
    const spell = this.row(i, k).get(j);
    if (spell === undefined) return;
    this.history.until[spell] = time;
    this.row(i, k).delete(j);
  }

  /** Each new cell gets one spell, from the first start to the last end among its eight. */
  private coarsen(): void {
    const { history } = this;
    const { cells, from, until } = history;
    Object.assign(history, { cells: [], from: [], until: [], coarsening: 2 * history.coarsening });
    this.lasting.clear();
    const ends: number[] = [];
    from.forEach((start, old) => {
      const spell = this.begin(start, cells[3 * old] >> 1, cells[3 * old + 1] >> 1, cells[3 * old + 2] >> 1);
      ends[spell] = Math.max(ends[spell] ?? 0, until[old]);
    });
    ends.forEach((end, spell) => {
      const [i, j, k] = history.cells.slice(3 * spell, 3 * spell + 3);
      if (end !== FOR_EVER) this.end(end, i, j, k);
    });
  }

  private row(i: number, k: number): Map<number, number> {
    let layer = this.lasting.get(k);
    if (!layer) this.lasting.set(k, (layer = new Map()));
    let row = layer.get(i);
    if (!row) layer.set(i, (row = new Map()));
    return row;
  }
}
