import { InputError } from "@goshawk/input";
import type { Findings, Setup } from "./findings.ts";
import { benchAgent, benchAgentEndurance, benchAgentUnreachable } from "./parts/agent.ts";
import { benchEndurance } from "./parts/endurance.ts";
import { benchFusion } from "./parts/fusion.ts";
import { benchKdTree } from "./parts/kd-tree.ts";
import { benchLidarFusion } from "./parts/lidar-fusion.ts";
import { benchPrimitive } from "./parts/primitive.ts";
import { benchReplan } from "./parts/replan.ts";
import { benchResolution } from "./parts/resolution.ts";
import { benchSearch } from "./parts/search.ts";
import { benchSmallBoard } from "./parts/small-board.ts";
import { benchUnreachable } from "./parts/unreachable.ts";
import { benchVoxels } from "./parts/voxels.ts";

export interface Part {
  readonly name: string;
  readonly run: (setup: Setup) => Findings | Promise<Findings>;
  /** Its ratio is to OctoMap's frame time, which `fusion` measures. */
  readonly needsYardstick?: boolean;
  /** Runs only when asked for. */
  readonly isSlow?: boolean;
}

export const PARTS: readonly Part[] = [
  { name: "primitive", run: benchPrimitive },
  { name: "fusion", run: benchFusion },
  { name: "lidarFusion", run: benchLidarFusion },
  { name: "kdTree", run: benchKdTree },
  { name: "search", run: benchSearch, needsYardstick: true },
  { name: "replan", run: benchReplan, needsYardstick: true },
  { name: "unreachable", run: benchUnreachable },
  { name: "endurance", run: benchEndurance },
  { name: "resolution", run: benchResolution },
  { name: "voxels", run: benchVoxels },
  { name: "agent", run: benchAgent },
  { name: "smallBoard", run: benchSmallBoard, isSlow: true },
  { name: "agentUnreachable", run: benchAgentUnreachable, isSlow: true },
  { name: "agentEndurance", run: benchAgentEndurance, isSlow: true },
];

export function chooseParts(names: readonly string[]): Part[] {
  const known = [...PARTS.map(({ name }) => name), "all"];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(`--only: there is no part "${unknown}"; choose from ${known.join(", ")}`);
  const chosen = PARTS.filter(({ name, isSlow }) =>
    names.length === 0 ? !isSlow : names.includes(name) || names.includes("all"),
  );
  const needsYardstick = chosen.some((part) => part.needsYardstick);
  return PARTS.filter((part) => chosen.includes(part) || (needsYardstick && part.name === "fusion"));
}
