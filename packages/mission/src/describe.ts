import { pathLength, type Vec3 } from "@goshawk/geometry";
import type { Zone } from "./fence.ts";
import type { Route } from "./route.ts";

const ENDINGS = { land: "then lands", loiter: "then stays" };

/** A table of the waypoints in local metres, and a line for each zone of the fence. */
export function describeRoute({ waypoints, ending, fence }: Route, start: Vec3): string[] {
  const width = Math.max("start".length, ...waypoints.map(({ name }) => name.length));
  const row = (name: string, cells: readonly string[], remarks: readonly string[] = []): string =>
    `${name.padEnd(width)}${cells.map((cell) => cell.padStart(10)).join("")}  ${remarks.join(", ")}`.trimEnd();
  const rows = waypoints.map(({ name, position, speed, hold, passRadius }, index) => {
    const isLast = index === waypoints.length - 1;
    return row(name, position.map(metres), [
      ...(speed < Infinity ? [`at up to ${Number(speed.toFixed(2))} m/s`] : []),
      ...(hold > 0 ? [`holds ${Number(hold.toFixed(2))} s`] : []),
      ...(hold === 0 && passRadius > 0 && !isLast ? [`turns ${metres(passRadius)} m early`] : []),
      ...(isLast && ending ? [ENDINGS[ending]] : []),
    ]);
  });
  const length = pathLength([start, ...waypoints.map(({ position }) => position)]);
  return [
    row("", ["east", "north", "up"]),
    row("start", start.map(metres)),
    ...rows,
    `${length.toFixed(1)} m in straight lines`,
    ...fence.map(describeZone),
  ];
}

function describeZone(zone: Zone): string {
  const shape =
    "corners" in zone
      ? zone.corners.map((corner) => corner.map(metres).join(",")).join(" ")
      : `${metres(zone.radius)} m around ${zone.centre.map(metres).join(",")}`;
  return `${zone.isInclusion ? "inside" : "outside"} ${zone.name}: ${shape}`;
}

function metres(value: number): string {
  // Without the detour, a little below zero shows as "-0.00".
  return (Number(value.toFixed(2)) + 0).toFixed(2);
}
