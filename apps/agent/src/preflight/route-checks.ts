import { add, radians, subtract, type Vec3 } from "@goshawk/geometry";
import { InputError } from "@goshawk/input";
import type { Telemetry } from "@goshawk/mavlink";
import { placeMission, takeOffLevel, type Mission, type Route, type Site } from "@goshawk/mission";
import { round } from "../command-line/figures.ts";
import type { FlightOptions } from "../command-line/flight-options.ts";
import type { Airspace } from "../mission/airspace.ts";
import { about, type Finding } from "./finding.ts";
import { planHeadingReset } from "./heading-reset.ts";
import { checkGoals, checkTakeOff } from "./mission-checks.ts";

/** The route as it would be flown from `start`. At the hand-over it is placed again. */
export interface Preview extends Route {
  readonly start: Vec3;
}

interface Checked {
  /** With the height of the take-off. */
  readonly config: Airspace;
  readonly route?: Preview;
  readonly findings: readonly Finding[];
}

type Options = Pick<FlightOptions, "arm" | "hasTakeOffHeight">;
type Vehicle = Pick<Telemetry, "state" | "footing" | "armingReport">;

/** A leg like this leaves the view of a usual depth camera: degrees, and metres of height. */
const STEEP = { angle: 22, rise: 3 };

const finding = about("mission");

/** Places the mission, fits the take-off to it, and holds both against the fences. */
export function checkRoute(
  asked: Airspace,
  mission: Mission,
  site: Site,
  options: Options,
  vehicle: Vehicle,
): Checked {
  const { state, footing } = vehicle;
  if (state === undefined) return { config: asked, findings: [] };
  const isDown = footing === "ground";
  const preview = ({ agent }: Airspace): Preview => {
    const start = add(state.position, [0, 0, isDown ? agent.takeOffHeight : 0]);
    return { ...placeMission(mission, site, start), start };
  };
  try {
    const level =
      isDown && options.arm && !options.hasTakeOffHeight ? takeOffLevel(mission, site) : undefined;
    const takeOffHeight = level === undefined ? asked.agent.takeOffHeight : round(level - state.position[2]);
    const lifted = { ...asked, agent: { ...asked.agent, takeOffHeight } };
    const goals = preview(lifted).waypoints.map(({ position }) => position);
    const hasTakeOffHeight = options.hasTakeOffHeight || level !== undefined;
    const { config, findings: reset } =
      site.firmware === "px4"
        ? planHeadingReset(lifted, { arm: options.arm, hasTakeOffHeight, goals }, vehicle)
        : { config: lifted, findings: [] };
    const route = preview(config);
    const airspace = { ...config, zones: [...(config.zones ?? []), ...route.fence] };
    const climb = `${mission.takeOff?.name} climbs ${takeOffHeight} m straight up, where the sensor may not see`;
    const findings = [
      ...reset,
      ...checkGoals(airspace, route),
      ...(options.arm ? checkTakeOff(airspace, vehicle) : []),
      ...(level === undefined
        ? []
        : [finding.note(climb, "With --takeoff-height, the planner flies the rest.")]),
      ...checkSpeeds(config, route),
      ...checkSlopes(route),
    ];
    return { config, route, findings };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      config: asked,
      findings: [finding.error(error.message, "Give the autopilot GPS, so that it has a home.")],
    };
  }
}

/** For a desk without a vehicle: as if the autopilot had started at the home that the mission was drawn for. */
export function previewAsPlanned({ agent }: Airspace, mission: Mission): Preview | undefined {
  const site: Site = {
    firmware: mission.plannedFirmware ?? "px4",
    origin: mission.plannedHome,
    home: [0, 0, 0],
  };
  try {
    const start: Vec3 = [0, 0, takeOffLevel(mission, site) ?? agent.takeOffHeight];
    return { ...placeMission(mission, site, start), start };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function checkSlopes({ start, waypoints }: Preview): Finding[] {
  const steep = waypoints.find(({ position }, index) => {
    const [east, north, up] = subtract(position, waypoints[index - 1]?.position ?? start);
    return Math.abs(up) > Math.max(STEEP.rise, Math.tan(radians(STEEP.angle)) * Math.hypot(east, north));
  });
  if (steep === undefined) return [];
  const message = `the way to ${steep.name} is steeper than ${STEEP.angle}°; if the sensor cannot see along it, the vehicle zigzags, which is slow`;
  return [finding.note(message, "Spread the change of height over a longer leg.")];
}

function checkSpeeds({ vehicle }: Airspace, { waypoints }: Route): Finding[] {
  const limit = Math.min(vehicle.limits.velocity[0], vehicle.limits.velocity[1]);
  const fast = waypoints.find(({ speed }) => speed > limit && speed < Infinity);
  if (fast === undefined) return [];
  return [
    finding.note(
      `the way to ${fast.name} is set to ${round(fast.speed)} m/s; the limit of ${round(limit)} m/s holds`,
    ),
  ];
}
