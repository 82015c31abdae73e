import { CANBERRA, near, tour, TREES, ZURICH } from "../../../packages/mission/test/plans.ts";
import { sets, withRig, type Rig } from "./rig.ts";
import { startArduCopter, startPx4 } from "./sitl.ts";

/** Each with its fence switched on, so that a breach would end the flight. */
const AUTOPILOTS = [
  {
    name: "PX4",
    binary: process.env.PX4_SITL,
    start: (rig: Rig, binary: string) => startPx4(rig, binary, { GF_ACTION: 2 }),
    home: ZURICH,
    type: 12,
    links: {
      agent: "udpin://127.0.0.1:14540",
      camera: "udpin://127.0.0.1:14550",
      station: "udp://127.0.0.1:14280",
    },
  },
  {
    name: "ArduCopter",
    binary: process.env.ARDUCOPTER_SITL,
    start: (rig: Rig, binary: string) => startArduCopter(rig, binary, { FENCE_ENABLE: 1, FENCE_TYPE: 7 }),
    home: CANBERRA,
    type: 3,
    links: { agent: "tcp://127.0.0.1:5762", camera: "tcp://127.0.0.1:5760", station: "tcp://127.0.0.1:5763" },
  },
];
const SMALL_CAMERA = sets({ "camera.width": 128, "camera.height": 96, "camera.rate": 10 });
const PATIENT = sets({ "agent.preflight.wait": 30, "planner.replanRate": 15 });

/** Metres east and north of a place nearby. */
function offset([latitude, longitude]: number[], [fromLatitude, fromLongitude]: number[]) {
  const metres = 111_250;
  return [
    (longitude - fromLongitude) * metres * Math.cos((latitude * Math.PI) / 180),
    (latitude - fromLatitude) * metres,
  ];
}

// A flight that fails is a result, and is not flown again.
jest.retryTimes(0);

describe.each(AUTOPILOTS)("the real $name", ({ binary, start, home, type, links }) => {
  if (binary === undefined)
    return test.todo("is flown only when PX4_SITL or ARDUCOPTER_SITL names its binary");

  async function boot(rig: Rig) {
    await start(rig, binary!);
    const server = await rig.serve(["--world", rig.world(TREES), "--follow", links.camera, ...SMALL_CAMERA]);
    return { server, flags: ["--mavlink", links.agent, "--camera-url", server.camera, ...PATIENT] };
  }

  test.each(["from the file", "uploaded"])("flies a plan with a fence and five waypoints, %s", (how) =>
    withRig(async (rig) => {
      const plan = tour(home, type);
      const path = rig.write("tour.plan", JSON.stringify(plan, null, 4));
      const { server, flags } = await boot(rig);
      const station = rig.groundStation(
        links.station,
        ...(how === "uploaded" ? ["upload", path] : ["watch"]),
      );
      if (how === "uploaded") await station.line({ done: true }, 90);
      const mission = ["--mission", how === "uploaded" ? "vehicle" : path, "--limits", "2.5,3,6"];
      const agent = rig.agent(["run", ...flags, ...mission, "--arm", "--out", "flight"]);
      const status = await agent.ending(240);
      expect({ status, log: status === 0 ? "" : agent.text }).toEqual({ status: 0, log: "" });
      // The camera's link has its own heartbeats, up to a second later.
      await server.program.line({ event: "disarmed" }, 5);
      const truth = await server.finish();

      // By the autopilot's own latitude, longitude and heights, so that nothing of the agent's conversion is trusted.
      const fixes = station.lines.flatMap(({ fix }) => (fix ? [fix as number[]] : []));
      const waypoints = plan.mission.items.filter(({ command }) => command === 16);
      const misses = waypoints.map(({ frame, params }) => {
        const [latitude, longitude, height] = params.slice(4) as number[];
        const gaps = fixes.map((fix) =>
          Math.hypot(...offset(fix, [latitude, longitude]), fix[frame === 0 ? 2 : 3] - height),
        );
        return Math.min(...gaps);
      });
      const flown = fixes.filter(([, , , height]) => height > 1).map((fix) => offset(fix, home));
      const [{ circle }] = plan.geoFence.circles;
      const [east, north] = offset(circle.center, home);
      const [southWest, , northEast] = plan.geoFence.polygons[0].polygon.map((corner) =>
        offset(corner, home),
      );
      const room = flown.flatMap(([x, y]) => [
        ...[x - southWest[0], y - southWest[1], northEast[0] - x, northEast[1] - y],
        Math.hypot(x - east, y - north) - circle.radius,
      ]);
      const landing = Math.hypot(...offset(fixes.at(-1)!, home));
      const { flightTime, minClearance } = truth;
      console.log(JSON.stringify({ misses, fence: Math.min(...room), landing, flightTime, minClearance }));
      expect(misses).toHaveLength(5);
      expect(Math.max(...misses)).toBeLessThan(0.5);
      expect(Math.min(...room)).toBeGreaterThan(0);
      expect(landing).toBeLessThan(1.5);
      expect(truth.outcome).not.toBe("collided");
    }),
  );

  test("puts a place 20 km away where check does", () =>
    withRig(async (rig) => {
      const { flags } = await boot(rig);
      const place = near(home, 16_000, 12_000).map(String);
      const check = rig.agent([
        "check",
        ...flags,
        "--wait",
        "90",
        "--goal-gps",
        `${place.join()},5`,
        "--json",
      ]);
      await check.ending(120);
      const [ourEast, ourNorth] = JSON.parse(check.text).route.waypoints[0].position;
      const { east, north } = await rig
        .groundStation(links.station, "project", ...place)
        .line({ done: true });
      const gap = Math.hypot(ourEast - Number(east), ourNorth - Number(north));
      console.log(JSON.stringify({ gap }));
      expect(gap).toBeLessThan(0.05);
    }));
});
