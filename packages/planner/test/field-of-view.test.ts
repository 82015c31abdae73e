import { quaternionFromEuler, radians, rotate, wrapAngle } from "@goshawk/geometry";
import { hover } from "@goshawk/primitives";
import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { fieldOfView } from "../src/gaze/field-of-view.ts";
import { findMountingFault, Planner, settingsSchema } from "../src/index.ts";
import { KnownWorld, START } from "./known-world.ts";

const MID360 = { elevation: [-7, 52] };
const settingsOf = (camera, rotation) => settingsSchema.parse({ camera: { ...camera, mount: { rotation } } });

/** The elevations, in the world, of the sensor's own rays that go in a bearing. */
function elevationsSeen({ lidar, horizontalFov, width, height, mount }, bearing) {
  const orientation = quaternionFromEuler(radians(mount.rotation[0]), radians(mount.rotation[1]), 0);
  const half = Math.tan(radians(horizontalFov) / 2);
  const found = [];
  for (let across = -1; across <= 1; across += lidar ? 1 / 720 : 1 / 200) {
    for (let up = 0; up <= 1.0001; up += 1 / 20) {
      const elevation = lidar && radians(lidar.elevation[0] + up * (lidar.elevation[1] - lidar.elevation[0]));
      const ray = lidar
        ? [Math.cos(Math.PI * across), Math.sin(Math.PI * across), Math.tan(elevation)]
        : [1, across * half, ((2 * up - 1) * half * height) / width];
      const [x, y, z] = rotate(orientation, ray);
      if (Math.abs(wrapAngle(Math.atan2(y, x) - bearing)) < 0.01) found.push(Math.atan2(z, Math.hypot(x, y)));
    }
  }
  return found;
}

test("PLAN-9: the field of view is what the sensor's rays show, and a refusal names a tilt that works", () => {
  const sensor = fc.oneof(
    fc.record({ horizontalFov: real(50, 100), height: fc.integer({ min: 150, max: 240 }) }),
    fc.record({ lidar: fc.record({ elevation: fc.tuple(real(-30, -3), real(10, 52)) }) }),
  );
  checkProperty(
    fc.noBias(fc.tuple(sensor, fc.constantFrom(0, 0, 10, 180), fc.integer({ min: -35, max: 35 }))),
    ([camera, roll, pitch], reach) => {
      const settings = settingsOf(camera, [roll, pitch, 0]);
      const { bearing, up, down } = fieldOfView(settings.camera);
      const seen = elevationsSeen(settings.camera, bearing);
      const fault = findMountingFault(settings);
      const least = Math.min(Math.max(...seen), -Math.min(...seen));
      if (Math.abs(least - radians(5)) > 0.02) expect(fault === undefined).toBe(least > radians(5));
      reach("refused", fault !== undefined);
      reach("sees best to the side or behind", bearing !== 0);
      if (fault === undefined) {
        expect(Math.max(Math.abs(up - Math.max(...seen)), Math.abs(down + Math.min(...seen)))).toBeLessThan(
          0.02,
        );
      } else {
        const tilt = Number(/a tilt of (-?\d+)°/.exec(fault)[1]);
        expect(findMountingFault(settingsOf(camera, [roll, tilt, 0]))).toBeUndefined();
      }
    },
    { runs: 40, reach: { refused: 0.05, "sees best to the side or behind": 0.1 } },
  );
});

function planNorth(camera, rotation) {
  const world = new KnownWorld();
  const settings = { ...world.settings, camera: settingsOf(camera, rotation).camera };
  const request = { time: 0, committed: hover(START, 0), goal: [START[0], 9, 1.1], heading: 0, clouds: [] };
  return new Planner(settings, world.map).replan(request);
}

test("a lidar that sees all round moves off without a turn, and a tilted one turns its low side to the way", () => {
  expect(planNorth({ lidar: MID360 }, [0, 0, 0])).toMatchObject({
    trajectory: expect.anything(),
    heading: undefined,
  });
  expect(planNorth({ lidar: MID360 }, [0, 20, 0])).toMatchObject({
    trajectory: undefined,
    heading: Math.PI / 2,
  });
  expect(planNorth({ lidar: MID360 }, [0, -20, 0]).heading).toBeCloseTo(-Math.PI / 2);
});

test("a camera that looks at the ground ends the flight before it starts", () => {
  expect(planNorth({}, [0, 60, 0])).toMatchObject({
    trajectory: undefined,
    verdict: { outcome: "stalled", reason: expect.stringContaining("a tilt of 0° would work") },
  });
});
