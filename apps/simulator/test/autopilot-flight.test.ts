import { resolveConfig, setting } from "@goshawk/config";
import { distance, norm } from "@goshawk/geometry";
import { checkProperty } from "@goshawk/testing";
import { World } from "@goshawk/world";
import fc from "fast-check";
import { simulateFlight } from "../src/flight/index.ts";
import { run } from "./program.ts";

const ground = new World([
  { name: "ground", shapes: [{ kind: "plane", point: [0, 0, 0], normal: [0, 0, 1] }] },
]);
const light = {
  values: {
    camera: { width: 32, height: 24, rate: 10 },
    planner: { voxel: 0.25, mapSize: [12, 12, 5], replanRate: 10 },
    vehicle: { radius: 0.2, limits: { velocity: 2 } },
  },
  locate: () => "test",
};

function fly(simulator: object, { seed = 0, from = 2, timeout = 30 } = {}) {
  const samples = [];
  const config = resolveConfig([light, setting("simulator", simulator, "test")]);
  const mission = { start: [0, 0, from], goal: [7, 0, 2], seed, timeout } as const;
  return {
    samples,
    summary: simulateFlight(ground, mission, config, { onSample: (sample) => samples.push(sample) }),
  };
}

test("SIM-9: under an autopilot the same seed gives the same flight, which strays from its reference", () => {
  checkProperty(
    fc.tuple(fc.constantFrom("px4", "ardupilot"), fc.nat()),
    ([autopilot, seed], reach) => {
      const [first, again, other] = [seed, seed, seed + 1].map((seed) =>
        fly({ autopilot, drag: 1 }, { seed, timeout: 2 }),
      );
      expect(JSON.stringify(again.samples)).toBe(JSON.stringify(first.samples));
      expect(other.samples.at(-1).state).not.toEqual(first.samples.at(-1).state);
      expect(first.summary.maxTrackingError).toBeGreaterThan(0.03);
      reach("under way", norm(first.samples.at(-1).state.velocity) > 0.5);
    },
    { runs: 3, reach: { "under way": 0.5 } },
  );
});

test.each([
  ["px4", 1.3],
  ["ardupilot", 2],
])("%s arrives from a height of %d m against a drag that the agent does not know", (autopilot, from) => {
  const { summary, samples } = fly({ autopilot, drag: 1 }, { from });
  expect(summary.outcome).toBe("reached");
  expect(distance(samples.at(-1).state.position, [7, 0, 2])).toBeLessThan(0.2);
});

test("the limits are lowered to what the autopilot's parameters allow", () => {
  const { samples } = fly({ autopilot: "ardupilot", parameters: ["GUID_TIMEOUT=3"] }, { timeout: 4 });
  expect(Math.max(...samples.map(({ setpoint }) => setpoint.velocity[0]))).toBeCloseTo(1, 1);
});

test.each([
  ["fly --world forest --param COM_OF_LOSS_T=1", "needs --autopilot"],
  ["campaign --world forest --autopilot px4 --param GUID_TIMEOUT=1", "px4 has COM_OF_LOSS_T"],
])("%s is refused with its cause", async (line, cause) => {
  expect(await run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
});
