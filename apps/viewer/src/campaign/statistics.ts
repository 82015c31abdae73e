export function extent(values: readonly number[]): readonly [low: number, high: number] {
  return [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** Of a sample; not finite for fewer than two values. */
export function deviation(values: readonly number[]): number {
  const centre = mean(values);
  return Math.sqrt(
    (mean(values.map((value) => (value - centre) ** 2)) * values.length) / (values.length - 1),
  );
}

/** Between three and seven round numbers within the range. */
export function ticks(low: number, high: number): number[] {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step =
    [1, 2, 5, 10].map((factor) => factor * decade).find((size) => size >= (high - low) / 6) ?? decade;
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}
