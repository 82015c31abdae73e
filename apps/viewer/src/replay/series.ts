/** Rows in time order. Once there are too many, each row but the first stands for `stride` of them. */
export interface Series<Row> {
  readonly capacity: number;
  rows: Row[];
  stride: number;
  /** How many more the last row takes in. */
  room: number;
}

export function emptySeries<Row>(capacity: number): Series<Row> {
  return { capacity, rows: [], stride: 1, room: 0 };
}

/** `merge` makes one row of two successive ones, and should keep whatever a reader must not miss. */
export function append<Row>(series: Series<Row>, row: Row, merge: (earlier: Row, later: Row) => Row): void {
  if (series.room === 0 && series.rows.length >= series.capacity) halve(series, merge);
  const { rows } = series;
  if (series.room > 0) {
    rows[rows.length - 1] = merge(rows[rows.length - 1], row);
    series.room--;
  } else {
    series.room = rows.length === 0 ? 0 : series.stride - 1;
    rows.push(row);
  }
}

function halve<Row>(series: Series<Row>, merge: (earlier: Row, later: Row) => Row): void {
  const { rows } = series;
  series.rows = [rows[0]];
  for (let i = 1; i < rows.length; i += 2) {
    series.rows.push(i + 1 < rows.length ? merge(rows[i], rows[i + 1]) : rows[i]);
  }
  series.room = rows.length % 2 === 0 ? series.stride : 0;
  series.stride *= 2;
}

/** The index of the last row at or before the time; -1 if there is none. */
export function indexAt(rows: readonly { readonly time: number }[], time: number): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle].time <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
