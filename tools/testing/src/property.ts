import fc from "fast-check";

/** Records that the current case is of a named hard kind. */
export type Reach = (kind: string, reached?: boolean) => void;

export interface PropertyOptions {
  /** Cases in an ordinary run; `PROPERTY_SCALE` multiplies it. */
  readonly runs?: number;
  /** The least share of cases, from 0 to 1, that must be of each hard kind. */
  readonly reach?: Readonly<Record<string, number>>;
}

const DEFAULT_SEED = 2019;
const DEFAULT_RUNS = 100;

/** Throws unless `holds` returns without throwing for every generated case. */
export function checkProperty<T>(
  cases: fc.Arbitrary<T>,
  holds: (value: T, reach: Reach) => void,
  options: PropertyOptions = {},
): void {
  const tally = new Map<string, number>();
  const property = fc.property(cases, (value) => void holds(value, counter(tally)));
  judge(fc.check(property, parameters(options)), tally, options);
}

export async function checkAsyncProperty<T>(
  cases: fc.Arbitrary<T>,
  holds: (value: T, reach: Reach) => Promise<void>,
  options: PropertyOptions = {},
): Promise<void> {
  const tally = new Map<string, number>();
  const property = fc.asyncProperty(cases, (value) => holds(value, counter(tally)));
  judge(await fc.check(property, parameters(options)), tally, options);
}

function parameters<T>(options: PropertyOptions): fc.Parameters<T> {
  const { PROPERTY_SEED, PROPERTY_PATH, PROPERTY_SCALE } = process.env;
  return {
    seed: Number(PROPERTY_SEED ?? DEFAULT_SEED),
    numRuns: Math.ceil((options.runs ?? DEFAULT_RUNS) * Number(PROPERTY_SCALE ?? 1)),
    ...(PROPERTY_PATH === undefined ? {} : { path: PROPERTY_PATH, endOnFailure: true }),
  };
}

function counter(tally: Map<string, number>): Reach {
  const counted = new Set<string>();
  return (kind, reached = true) => {
    if (!reached || counted.has(kind)) return;
    counted.add(kind);
    tally.set(kind, (tally.get(kind) ?? 0) + 1);
  };
}

function judge<T>(run: fc.RunDetails<T>, tally: Map<string, number>, options: PropertyOptions): void {
  if (run.failed) {
    const cause =
      run.errorInstance instanceof Object ? (run.errorInstance as Error).stack : run.errorInstance;
    const replay = `PROPERTY_SEED=${run.seed} PROPERTY_PATH=${run.counterexamplePath} npm test -w <package> -- -t <title>`;
    throw new Error(`${fc.defaultReportMessage(run)}\n\n${String(cause)}\n\nReplay: ${replay}`);
  }
  if (process.env.PROPERTY_PATH !== undefined) return;
  for (const [kind, share] of Object.entries(options.reach ?? {})) {
    const count = tally.get(kind) ?? 0;
    if (count >= share * run.numRuns) continue;
    throw new Error(
      `Only ${count} of ${run.numRuns} cases were "${kind}"; at least ${share * 100}% must be (PROPERTY_SEED=${run.seed}).`,
    );
  }
}
