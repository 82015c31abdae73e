import type { Check, Findings, RatioKey, Table } from "./findings.ts";

const TARGETS: readonly { key: RatioKey; peer: string; least: number }[] = [
  { key: "primitive", peer: "quadprog", least: 25 },
  { key: "fusion", peer: "OctoMap", least: 35 },
  { key: "lidarFusion", peer: "OctoMap", least: 15 },
  { key: "kdTree", peer: "nanoflann", least: 1.2 },
  { key: "search", peer: "OctoMap's frame", least: 1000 },
  { key: "replanMedian", peer: "OctoMap's frame", least: 200 },
  { key: "replanP99", peer: "OctoMap's frame", least: 60 },
  { key: "replanMax", peer: "OctoMap's frame", least: 15 },
];

type ByKey = Partial<Record<RatioKey, number>>;

export interface Results {
  /** Theirs ÷ ours. One whose peer is missing is left out. */
  readonly ratios: ByKey;
  readonly times: Partial<Record<RatioKey, { oursMs: number; theirsMs?: number }>>;
  readonly checks: readonly Check[];
  readonly tables: readonly Table[];
}

export function resultsOf(findings: readonly Findings[]): Results {
  const [ours, theirs] = (["ours", "theirs"] as const).map(
    (side) => Object.assign({}, ...findings.map((found) => found[side])) as ByKey,
  );
  const measured = TARGETS.flatMap((target) => {
    const [oursMs, theirsMs] = [ours[target.key], theirs[target.key]];
    return oursMs === undefined
      ? []
      : [{ ...target, oursMs, theirsMs, ratio: theirsMs === undefined ? undefined : theirsMs / oursMs }];
  });
  const ratioTable: Table = {
    title: "Against the peers",
    head: ["Key", "Peer", "Ours, ms", "Theirs, ms", "Ratio", "Target", "Met"],
    rows: measured.map(({ key, peer, oursMs, theirsMs, ratio, least }) => {
      const verdict = ratio === undefined ? "" : ratio >= least ? "yes" : "no";
      return [key, peer, oursMs, theirsMs ?? "missing", ratio ?? "", `≥ ${least}`, verdict];
    }),
  };
  return {
    ratios: Object.fromEntries(
      measured.flatMap(({ key, ratio }) => (ratio === undefined ? [] : [[key, ratio]])),
    ),
    times: Object.fromEntries(measured.map(({ key, oursMs, theirsMs }) => [key, { oursMs, theirsMs }])),
    checks: findings.flatMap(({ checks = [] }) => checks),
    tables: [ratioTable, ...findings.flatMap(({ table }) => table ?? [])].filter(
      ({ rows }) => rows.length > 0,
    ),
  };
}
