import { resolve } from "node:path";
import { sets, withRig } from "./rig.ts";
import { startArduCopter } from "./sitl.ts";

const {
  ARDUCOPTER_SITL: binary,
  GOSHAWK_SHARED: shared,
  ARDUCOPTER_LIMITS: limits = "2.5,3,6",
} = process.env;
const GOAL = "25,21,1.5";
const RADIUS = "0.42";

if (binary === undefined || shared === undefined) {
  test.todo(
    "the real ArduCopter is flown only when ARDUCOPTER_SITL names its binary, and GOSHAWK_SHARED the referee's folder",
  );
} else {
  test("the real ArduCopter takes off, crosses 30 m of forest and lands", () =>
    withRig(async (rig) => {
      const world = resolve(shared, "worlds/forest/density01seed0.world");
      await startArduCopter(rig, binary);
      const mission = ["--goal", GOAL, "--radius", RADIUS];
      const server = await rig.serve(["--world", world, "--follow", "tcp://127.0.0.1:5762", ...mission]);
      const agent = rig.agent([
        ...["run", "--mavlink", "tcp://127.0.0.1:5760", "--camera-url", server.camera, ...mission],
        ...["--limits", limits, "--altitude", "1,2", "--arm", "--at-end", "land", "--out", "flight"],
        ...sets({ "agent.preflight.wait": 30 }),
      ]);
      const status = await agent.ending(280);
      const truth = await server.finish();
      expect({ status, log: status === 0 ? "" : agent.text }).toEqual({ status: 0, log: "" });
      expect(agent.where({ phase: "ended", mode: "LAND" })).toHaveLength(1);
      await server.program.line({ event: "disarmed" }, 0);

      const judge = (table: string, ...flags: string[]) =>
        rig.judge(shared, world, table, ...mission, ...flags);
      const clean = { reached: true, collided: false, withinLimits: true };
      const verdict = await judge("truth/trajectory.csv");
      expect(verdict).toMatchObject(clean);
      expect(await judge("flight/reference.csv", "--limits", limits)).toMatchObject(clean);
      expect(truth.distance).toBeGreaterThan(30);
      expect(truth.distance).toBeLessThanOrEqual(48);
      console.log(JSON.stringify(verdict), rig.read("flight/summary.json"));
    }));
}
