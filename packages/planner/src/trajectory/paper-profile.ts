import { paperCost } from "@goshawk/cost";
import { clamp, distance, type Path } from "@goshawk/geometry";
import type { Attempt, Profile, Situation } from "./profile.ts";
import type { Rejection } from "../report/report.ts";
import type { FlightSettings } from "../settings/settings.ts";
import type { StraightPrimitives } from "./straight-primitives.ts";

/** The publication's choices: a primitive to the first free point of a sphere around A. */
export class PaperProfile implements Profile {
  readonly isAnyAngle: boolean = false;
  readonly cost: Profile["cost"] = paperCost;

  constructor(
    private readonly settings: FlightSettings,
    private readonly primitives: StraightPrimitives,
  ) {}

  innerRadius(_: Situation, path: Path): number {
    return clamp(distance(path[0], path[1]), ...this.settings.planner.innerRadius);
  }

  primitive(situation: Situation, path: Path, innerRadius: number): Attempt {
    const rejected: Rejection[] = [];
    const smallest = Math.min(this.settings.planner.innerRadius[0], innerRadius) / 2;
    return {
      trajectory: this.primitives.along(situation, path, [smallest, innerRadius], rejected),
      rejected,
    };
  }
}
