import type { Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import { AutopilotError, type Autopilot, type Firmware, type Origin } from "@goshawk/mavlink";
import {
  missionFromItems,
  needsOrigin,
  zonesFromItems,
  type Item,
  type Mission,
  type MissionZone,
  type Site,
} from "@goshawk/mission";
import type { Parameters } from "@goshawk/tracking";
import { isDeepStrictEqual } from "node:util";
import { now, until } from "../clock/clock.ts";
import type { FlightOptions } from "../command-line/flight-options.ts";
import { FENCE_GAP } from "../mission/airspace.ts";
import { usesDrawnFence } from "./fence.ts";
import { about, type Finding } from "./finding.ts";

type Source = Pick<Autopilot, "download" | "readOrigin" | "telemetry">;

interface Circumstances {
  readonly firmware: Firmware;
  readonly parameters: Parameters;
  /** How long the estimator may still need for a global position, s. */
  readonly wait: number;
  readonly signal?: AbortSignal;
}

/** A little more than the period of HOME_POSITION, s. */
const HOME_WAIT = 3;

/**
 * The mission, with the fence that was drawn for the autopilot, and what it counts from.
 * There is no mission if one of the findings is an error.
 */
export async function fetchMission(
  asked: FlightOptions["mission"],
  autopilot: Source,
  { firmware, parameters, wait, signal }: Circumstances,
): Promise<{ mission?: Mission; site: Site; findings: Finding[] }> {
  const isStored = asked === "vehicle";
  const findings: Finding[] = [];
  const failed =
    (report: Finding["level"], subject: string, remedy: string) =>
    (error: unknown): undefined => {
      if (!(error instanceof AutopilotError || error instanceof InputError)) throw error;
      findings.push(...error.message.split("\n").map((line) => about(subject)[report](line, remedy)));
    };
  const mission = isStored
    ? await downloadMission(autopilot, firmware, signal).catch(
        failed("error", "mission", "Mend the mission in the ground station, and upload it again."),
      )
    : asked;
  // A plan's fence is uploaded with it, and so counts even if the autopilot is not set to enforce it.
  const unread = isStored
    ? failed("error", "fence", "Upload the fence again, or clear it.")
    : failed("warning", "fence", "The agent does not keep to it; give --geofence inside it.");
  const hasFence = isStored || usesDrawnFence(parameters);
  const fence = (hasFence ? await downloadFence(autopilot, signal).catch(unread) : []) ?? [];
  const isGeodetic = mission !== undefined && needsOrigin(mission);
  const origin =
    isGeodetic || fence.length > 0 ? await askForOrigin(autopilot, isGeodetic ? wait : 0, signal) : undefined;
  const site = { firmware, origin, home: await findHome(autopilot, signal) };
  if (origin) {
    const { latitude, longitude, altitude } = origin;
    findings.push(about("origin").ok(`${latitude}, ${longitude}, ${altitude} m above sea level`));
  } else if (isGeodetic) {
    const remedy = "Give the autopilot GPS or set its origin; or give the goals in local metres.";
    findings.push(
      about("origin").error(
        "the mission is in latitude and longitude, but the autopilot has no global origin",
        remedy,
      ),
    );
  } else if (fence.length > 0) {
    unread(new AutopilotError("the autopilot has a drawn fence, but no global origin to place it by"));
  }
  if (mission === undefined || findings.some(({ level }) => level === "error")) return { site, findings };
  return { mission: { ...mission, fence: [...mission.fence, ...(origin ? fence : [])] }, site, findings };
}

/** Throws unless the autopilot still stores `checked`: the wait for the pilot is time enough to upload another. */
export async function confirmStored(
  checked: Mission,
  autopilot: Source,
  firmware: Firmware,
  signal?: AbortSignal,
): Promise<void> {
  const mission = await downloadMission(autopilot, firmware, signal);
  if (isDeepStrictEqual({ ...mission, fence: await downloadFence(autopilot, signal) }, checked)) return;
  throw new InputError(
    "the mission or its fence has changed since the preflight checks; start the agent again",
  );
}

/** Ground stations count from 1. ArduPilot's entry 0 is its home, and PX4 has none. */
async function downloadMission(
  autopilot: Source,
  firmware: Firmware,
  signal?: AbortSignal,
): Promise<Mission> {
  const stored = await autopilot.download("mission", signal);
  return missionFromItems(
    "the autopilot",
    numbered(firmware === "ardupilot" ? stored.slice(1) : stored),
    firmware,
  );
}

async function downloadFence(autopilot: Source, signal?: AbortSignal): Promise<MissionZone[]> {
  const zones = zonesFromItems("the autopilot", numbered(await autopilot.download("fence", signal)));
  return zones.map((zone) => ({ ...zone, gap: FENCE_GAP }));
}

function numbered(items: readonly Omit<Item, "number">[]): Item[] {
  return items.map((item, index) => ({ ...item, number: index + 1 }));
}

/** An estimator may have a local position before it has a global one. */
async function askForOrigin(
  autopilot: Source,
  wait: number,
  signal?: AbortSignal,
): Promise<Origin | undefined> {
  const deadline = now() + wait;
  for (;;) {
    const origin = await autopilot.readOrigin(signal);
    if (origin || now() >= deadline) return origin;
  }
}

/** Arming moves home to where the vehicle stands. */
async function findHome({ telemetry }: Source, signal?: AbortSignal): Promise<Vec3 | undefined> {
  if (!telemetry.heartbeat?.isArmed) return telemetry.state?.position;
  await until(() => telemetry.home !== undefined, HOME_WAIT, signal);
  return telemetry.home;
}
