import { stageChart } from "../chart.ts";
import type { Findings, Setup } from "../findings.ts";
import { missionConfig } from "../forests.ts";
import { sum } from "../measure.ts";
import { fly, FOREST_MISSION, stageMeansOf, STAGES } from "../timed-flight.ts";

const VOXELS_CM = [5, 10, 15, 20];
const SECONDS = 10;

export function benchVoxels({ forests: [{ world }] }: Setup): Findings {
  const runs = ["paper", "agile"].flatMap((profile) =>
    VOXELS_CM.map((centimetres) => {
      const config = missionConfig({ "planner.profile": profile, "planner.voxel": centimetres / 100 });
      const { replans, summary } = fly(world, { ...FOREST_MISSION, timeout: SECONDS }, config);
      return { label: `${profile}, ${centimetres} cm`, stageMs: stageMeansOf(replans), summary };
    }),
  );
  return {
    raw: { runs },
    chart: stageChart(runs),
    table: {
      title: `Mean ms per replan by stage and voxel size, in the first ${SECONDS} s of the first forest`,
      head: ["Profile, voxel", ...STAGES, "Replan", "Median fusion"],
      rows: runs.map(({ label, stageMs, summary }) => [
        label,
        ...STAGES.map((stage) => stageMs[stage]),
        sum(Object.values(stageMs)),
        summary.fusionMs.median,
      ]),
    },
  };
}
