import { box, photograph, Rig } from "./rig.ts";

const GROUND = box([-99, -99, -1], [99, 99, 0]);

/** The sky is blank, so is a plain box but for its outline, and a propeller and a stuck pixel are in view. */
function flyOnRealFrames(goal, plain = []) {
  const rig = new Rig([0, 0, 1.2], goal, {
    camera: { noise: 0.002, range: 8 },
    planner: { mapSize: [16, 16, 4] },
  });
  rig.boxes = [GROUND, ...plain];
  rig.camera = (setpoint) => {
    const frame = photograph(rig.boxes, setpoint, rig.settings.camera);
    const onPlain = photograph(plain, setpoint, rig.settings.camera).depth.map((d, pixel) =>
      d === frame.depth[pixel] && d < 99 ? 1 : 0,
    );
    const depth = frame.depth.map((d, pixel) => {
      const [u, v] = [pixel % 64, pixel >> 6];
      if (v < 3 && u < 8) return 0.15;
      if (u === 33 && v === 22) return 1;
      const isInside = [0, u > 0 ? -1 : 0, u < 63 ? 1 : 0, -64, 64].every(
        (step) => onPlain[pixel + step] !== 0,
      );
      return d > 20 || isInside ? 0 : d;
    });
    return { ...frame, depth };
  };
  return rig.fly(20);
}

test("crosses a field under a blank sky", () => {
  const rig = flyOnRealFrames([20, 0, 1.2]);
  expect([rig.navigator.status.phase, rig.last.time < 8]).toEqual(["reached", true]);
});

test.each([
  ["in full view", box([7, -2, 0], [7.3, 2, 3])],
  ["wider and taller than the view", box([6, -8, 0], [6.3, 7, 30])],
])("goes round a plain wall that is %s", (_, wall) => {
  const rig = flyOnRealFrames([11, 0, 1.2], [wall]);
  expect(rig.navigator.status.phase).toBe("reached");
  expect(rig.clearance).toBeGreaterThan(0.3);
});

test("does not fly into a plain wall whose foot it cannot see", () => {
  expect(flyOnRealFrames([5, 0, 1.2], [box([1.3, -30, 0], [1.6, 30, 30])]).clearance).toBeGreaterThan(0.3);
});
