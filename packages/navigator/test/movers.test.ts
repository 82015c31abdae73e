import { distance } from "@goshawk/geometry";
import { box, photograph, Rig } from "./rig.ts";

/** A cube that goes ahead of the vehicle, more slowly. */
const cubeAt = (time: number) => [3.5 + 0.6 * time, 0, 1] as const;

function flyAtCube(tracker: object) {
  const rig = new Rig([0, 0, 1], [10, 0, 1], { vehicle: { limits: { velocity: 1.5 } }, tracker });
  const jobs = [];
  let gap = Infinity;
  rig.onPlan = (job) => jobs.push({ job, newest: rig.events.findLast(({ kind }) => kind === "movers") });
  rig.camera = (setpoint) => {
    const centre = cubeAt(setpoint.time);
    gap = Math.min(
      gap,
      Math.hypot(...centre.map((x, axis) => Math.max(Math.abs(x - setpoint.position[axis]) - 0.4, 0))),
    );
    const cube = box(
      centre.map((x) => x - 0.4),
      centre.map((x) => x + 0.4),
    );
    return photograph([cube], setpoint, rig.settings.camera);
  };
  rig.fly(6);
  return { rig, jobs, gap };
}

test("each replan gets the newest movers, which are out of its clouds", () => {
  const { rig, jobs, gap } = flyAtCube({});
  for (const { job, newest } of jobs) expect(job.movers).toEqual(newest?.movers ?? []);
  const following = jobs.map(({ job }) => job).filter(({ time }) => time > 1.2 && time < 2);
  expect(following.length).toBeGreaterThan(5);
  for (const { movers, newClouds } of following) {
    expect(distance(movers[0].position, cubeAt(movers[0].time))).toBeLessThan(0.25);
    // A side that is seen at a graze may leave a column of returns behind the body's centre.
    for (const { time, origin, points } of newClouds)
      expect(points.filter((x, n) => n % 3 === 0 && origin[0] + x < cubeAt(time)[0])).toHaveLength(0);
  }
  expect(rig.last.position[0]).toBeGreaterThan(3.5);
  expect(gap).toBeGreaterThan(0.2);
});

test("with the tracker off nothing is reported to move", () => {
  const { rig } = flyAtCube({ enabled: false });
  expect(rig.events.filter(({ kind }) => kind === "movers")).toEqual([]);
});

test("a plan keeps off a mover that is in neither the map nor the clouds", () => {
  const [none, half] = [[0, 0, 0] as const, [0.4, 0.4, 2] as const];
  const doubts = {
    seenFor: 1,
    unseenFor: 0,
    positionDeviation: none,
    velocityDeviation: none,
    acceleration: none,
  };
  const mover = { id: 1, time: 0, position: [3, 0, 1], velocity: none, halfSize: half, ...doubts };
  const clearanceWith = (movers: object[]) => {
    const rig = new Rig([0, 0, 1], [6, 0, 1]);
    const { plan } = rig.workers;
    rig.workers.plan = (job, done) => plan({ ...job, movers }, done);
    rig.fly(4);
    rig.boxes = [box([2.6, -0.4, -1], [3.4, 0.4, 3])];
    return rig.clearance;
  };
  expect(clearanceWith([])).toBe(0);
  expect(clearanceWith([mover])).toBeGreaterThan(0.3);
});
