// Needs Debian's chromium, and python3-rosmaster, -rospy, -diagnostic-msgs, -nav-msgs, -sensor-msgs and -visualization-msgs.
import { distance } from "@goshawk/geometry";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { useBrowser, vehiclePosition } from "../../viewer/system-test/browser.ts";
import { parameterFlags, sets, SIMULATED, withRig, type Rig } from "./rig.ts";
import { startMaster } from "./ros-master.ts";

const open = useBrowser();
const GOAL = [6, 0, 1.5] as const;
const fromTree = ([x, y]: number[]) => Math.hypot(x - 3, y) - 0.3;

/** Adds somebody who paces to and fro beyond the goal, at x = 9. */
function withWalker(rig: Rig, world: string) {
  const body = "<geometry><cylinder><radius>0.25</radius><length>1.8</length></cylinder></geometry>";
  const turns = [-2, 2, -2].map(
    (y, turn) => `<waypoint><time>${4 * turn}</time><pose>9 ${y} 0.9 0 0 0</pose></waypoint>`,
  );
  const script = `<script><loop>true</loop><trajectory id="0" type="walk">${turns.join("")}</trajectory></script>`;
  const actor = `<actor name="walker"><link name="l"><collision name="c">${body}</collision></link>${script}</actor>`;
  return rig.write("walker.world", readFileSync(world, "utf8").replace("</world>", `${actor}</world>`));
}

test("rospy decodes every published topic, and Chromium follows the flight", () =>
  withRig(async (rig) => {
    const { master, startNode } = await startMaster(rig);
    const subscriber = startNode("subscriber.py");
    await subscriber.line({ event: "subscribed" });
    const server = await rig.serve([
      ...[
        "--world",
        withWalker(rig, rig.world([[3, 0, 0.3]])),
        "--start",
        "0,0,1.5",
        "--goal",
        GOAL.join(),
        ...parameterFlags("px4"),
      ],
      ...["--mavlink-port", "0", "--boot-time", "0", "--hand-over", "999", "--ros-master", master],
      ...sets({ "camera.width": 160, "camera.height": 120, "camera.rate": 15 }),
    ]);
    const agent = rig.agent([
      ...[
        "run",
        "--mavlink",
        server.mavlink,
        "--camera-url",
        master,
        "--goal",
        GOAL.join(),
        "--limits",
        "3,4,8",
      ],
      ...["--watch", "--out", "out", ...SIMULATED],
    ]);
    await agent.line({ phase: "waiting" });
    const { watch } = agent.lines.find((line) => line.watch)!;
    expect(watch).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const page = await open(String(watch), { width: 500 });
    await page.locator(".badge", { hasText: "live" }).waitFor();
    // Only now, as the flight is shorter than the page may take to open.
    rig.groundStation(server.mavlink, "offboard");
    expect([await agent.ending(120), agent.text]).toEqual([
      0,
      expect.stringContaining("publishing under /goshawk"),
    ]);
    await page.locator(".badge", { hasText: "reached" }).waitFor();
    expect((await vehiclePosition(page))[0]).toBeCloseTo(6, 0);

    expect(await subscriber.line({ outcome: "reached" })).toMatchObject({ topic: "status", level: 0 });
    const { names } = await subscriber.line({ event: "listed" });
    const heard = new Set(subscriber.lines.flatMap(({ topic }) => (topic ? `/goshawk/${topic}` : [])));
    expect([...heard].sort()).toEqual(names);
    for (const layout of ["goshawk-ros1.rviz", "goshawk-ros2.rviz"]) {
      const shown = readFileSync(join(__dirname, "..", layout), "utf8").match(/\/goshawk\/\w+/g)!;
      expect([...shown, "/goshawk/status"].sort()).toEqual(names);
    }
    const all = (topic: string, field: string) => subscriber.where({ topic }).map((line) => line[field]);
    expect(all("status", "phase")).toEqual(expect.arrayContaining(["flying", "ended"]));
    expect(new Set(all("pose", "frame"))).toEqual(new Set(["map"]));
    expect(distance(all("pose", "position").at(-1), GOAL)).toBeLessThan(0.3);
    expect(distance(all("markers", "markers").at(-1).goal, GOAL)).toBeLessThan(1e-6);
    const boxes = all("movers", "markers").flatMap(({ box }) => (box ? [box] : []));
    expect(boxes.some(([x, y]) => Math.abs(x - 9) < 0.5 && Math.abs(y) < 2.5)).toBe(true);
    const trunk = all("voxels", "points")
      .at(-1)
      .filter(([x]) => x < 8);
    expect(trunk.length).toBeGreaterThan(50);
    expect(Math.max(...trunk.map(fromTree))).toBeLessThan(0.3);
    expect(all("path", "points").some((path) => path.length > 2 && distance(path.at(-1), GOAL) < 0.2)).toBe(
      true,
    );
    const trajectories = all("trajectory", "points").filter((points) => points.length > 0);
    expect(Math.max(...trajectories.map((points) => distance(points[0], points.at(-1))))).toBeGreaterThan(1);
    expect(Math.min(...trajectories.flat().map(fromTree))).toBeGreaterThan(0.3);
  }));

test("an address that makes no sense is refused before anything is connected", () =>
  withRig(async (rig) => {
    const agent = rig.agent([
      "run",
      "--goal",
      "1,0,1",
      "--watch",
      "80x",
      ...sets({ "agent.ros.publish.enabled": false }),
    ]);
    expect([await agent.ending(), agent.text]).toEqual([
      2,
      expect.stringMatching(/^error: --watch: expected a port/),
    ]);
  }));
