import { createMessage } from "@goshawk/mavlink";
import { common } from "node-mavlink";
import { near, plan, ZURICH } from "../../../packages/mission/test/plans.ts";
import { bench } from "./autopilot-bench.ts";
import { LIGHT, POST_WORLD, read, run, save } from "./program.ts";

const at = (command: number, east: number, north: number, hold = 0) => ({
  command,
  params: [hold, 0, 0, null, ...near(ZURICH, east, north), 1.5],
});

function fly(name: string, items, flags = "", fence = {}) {
  save("post.world", POST_WORLD);
  save(`${name}.plan`, JSON.stringify(plan(ZURICH, items, fence)));
  return run(
    `fly --world post.world --mission ${name}.plan --out ${name} --set camera.rate=10 --set planner.replanRate=10 ${LIGHT} ${flags}`.trim(),
  );
}

test("a plan is flown at its speed, with its hold, inside its fence and past a waypoint in a post", async () => {
  const polygon = [
    [-3, -0.6],
    [-3, 4],
    [8, 4],
    [8, -0.6],
  ].map(([east, north]) => near(ZURICH, east, north));
  const items = [
    at(22, 0, 0),
    { command: 178, params: [1, 1.2] },
    at(16, 2.5, 0),
    at(16, 5, 0, 2),
    at(21, 5, 1),
  ];
  const { status } = await fly("tour", items, "--pass-over", { polygons: [{ inclusion: true, polygon }] });
  const { waypoints } = JSON.parse(read("tour/summary.json"));
  expect([status, waypoints.map(({ name, outcome }) => `${name} ${outcome}`)]).toEqual([
    0,
    ["item 3 passedOver", "item 4 reached", "item 5 reached"],
  ]);
  expect(waypoints[0].miss).toBeLessThan(1.3);
  const rows = read("tour/reference.csv")
    .trim()
    .split("\n")
    .slice(1)
    .map((row) => row.split(",").map(Number));
  expect(Math.max(...rows.map(([, , , , vx, vy]) => Math.hypot(vx, vy)))).toBeLessThan(1.2 * 1.03);
  expect(Math.min(...rows.map(([, , y]) => y))).toBeGreaterThan(-0.6);
  expect(rows.filter(([, x, y]) => Math.hypot(x - 5, y) < 0.1).length).toBeGreaterThan(200);
});

test("without --pass-over, a waypoint in a post ends the mission", async () => {
  const { status, stdout } = await fly("boxed", [at(16, 2.5, 0), { command: 20 }], "--start 1.72,0,1.5");
  expect([status, stdout]).toEqual([1, expect.stringMatching(/^unreachable: item 1: the goal is inside/)]);
});

test("a take-off through an obstacle is refused", async () => {
  save("near.world", POST_WORLD.replace("2.5 0 2", "0 0 2"));
  const items = [{ command: 22, params: [0, 0, 0, 0, 0, 0, 9] }];
  const { status, stderr } = await fly("under", items, "--world near.world");
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/item 1: the take-off would meet "post" at a height of 4.3 m/),
  ]);
});

describe.each(["px4", "ardupilot"] as const)("the played %s", (autopilot) => {
  test("gives its origin once it has a global position", () => {
    const { command, fly: wait, all } = bench(autopilot, { height: 0 });
    command(512, 49);
    wait(2.1);
    expect(all(common.GpsGlobalOrigin)).toEqual([]);
    command(512, 49);
    expect(all(common.GpsGlobalOrigin)).toMatchObject([
      { latitude: autopilot === "px4" ? 473_977_420 : -353_632_610 },
    ]);
  });

  test("asks again for a lost item, stores a whole upload, and drops one that breaks off", () => {
    const { tell, fly: wait, all } = bench(autopilot, { height: 0 });
    const send = (type, fields) => tell(createMessage(type, { missionType: 0, ...fields }));
    send(common.MissionCount, { count: 2 });
    send(common.MissionItemInt, { seq: 0, command: 22 });
    wait(0.3);
    expect(all(common.MissionRequestInt).map(({ seq }) => seq)).toEqual([0, 1, 1]);
    send(common.MissionItemInt, { seq: 1, command: 20 });
    send(common.MissionCount, { count: 5 });
    wait(5.5);
    send(common.MissionRequestList, {});
    for (const seq of [0, 1, 2]) send(common.MissionRequestInt, { seq });
    expect(all(common.MissionCount)).toMatchObject([{ count: 2, targetComponent: 191 }]);
    expect(all(common.MissionItemInt).map(({ command }) => command)).toEqual([
      autopilot === "px4" ? 22 : 16,
      20,
    ]);
    expect(all(common.MissionAck).map(({ type }) => common.MavMissionResult[type])).toEqual([
      "ACCEPTED",
      "OPERATION_CANCELLED",
      "INVALID_SEQUENCE",
    ]);
  });
});
