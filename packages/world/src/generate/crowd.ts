import { distance, type Vec3 } from "@goshawk/geometry";
import type { Model } from "../shapes.ts";
import { block, column, type Layout, type Uniform } from "./parts.ts";

const PEOPLE = 20;
const HALL = { west: -4, east: 44, halfWidth: 7, height: 4, wall: 0.2 };
/** People keep away from both ends, where the vehicle hovers. */
const WALKED = { west: 4, east: 36, halfWidth: 6.3 };
const SHORTEST_LEG = 4;
const PAUSING_SHARE = 0.3;

/** A hall with pillars, in which people of several sizes walk rounds, turn, and now and then stand. */
export function crowd(uniform: Uniform): Layout {
  const { west, east, halfWidth, height, wall } = HALL;
  const walls = [
    block([west, halfWidth, 0], [east, halfWidth + wall, height]),
    block([west, -halfWidth - wall, 0], [east, -halfWidth, height]),
    block([west - wall, -halfWidth, 0], [west, halfWidth, height]),
    block([east, -halfWidth, 0], [east + wall, halfWidth, height]),
  ];
  const pillars = [10, 20, 30].flatMap((x) =>
    [-1, 1].map((side) => column(x, side * (halfWidth - 0.2), 0.2, height)),
  );
  const people = Array.from({ length: PEOPLE }, (_, index) => person(`person_${index}`, uniform));
  return {
    models: [{ name: "walls", shapes: walls }, { name: "pillars", shapes: pillars }, ...people],
    start: [0, 0, 1],
    goal: [40, 0, 1],
  };
}

function person(name: string, uniform: Uniform): Model {
  const corners: Vec3[] = [];
  for (const count = Math.floor(uniform(3, 6)); corners.length < count;) {
    const corner: Vec3 = [uniform(WALKED.west, WALKED.east), uniform(-WALKED.halfWidth, WALKED.halfWidth), 0];
    if (corners.every((other) => distance(other, corner) >= SHORTEST_LEG)) corners.push(corner);
  }
  const speed = uniform(0.7, 1.6);
  const stops = [{ time: 0, position: corners[0] }];
  for (const position of [...corners.slice(1), corners[0]]) {
    const last = stops[stops.length - 1];
    const time = last.time + distance(last.position, position) / speed;
    stops.push({ time, position });
    if (uniform(0, 1) < PAUSING_SHARE) stops.push({ time: time + uniform(1, 5), position });
  }
  const waypoints = stops.map(({ time, position }) => ({
    time,
    pose: { position, orientation: [0, 0, 0, 1] as const },
  }));
  return {
    name,
    shapes: [column(corners[0][0], corners[0][1], uniform(0.22, 0.32), uniform(1.55, 1.95))],
    script: { waypoints, loop: true, delay: 0 },
  };
}
