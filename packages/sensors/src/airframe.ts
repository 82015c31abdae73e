import { World, type Shape } from "@goshawk/world";

// The parts of the vehicle that a sensor may see, in the body's frame. All lie inside the ball of its radius.

/** The discs of the two front propellers, whose tips show in the top corners of a level camera. */
export function propellers(radius: number): World {
  return partsOf(radius, [
    [0.45, 0.45, 0.33, 0.28, 0.02],
    [0.45, -0.45, 0.33, 0.28, 0.02],
  ]);
}

/** A mast behind a lidar that sits above the propellers. */
export function antenna(radius: number): World {
  return partsOf(radius, [[-0.6, 0.2, 0.25, 0.03, 0.9]]);
}

/** Upright cylinders, each as centre, radius and length in units of the vehicle's radius. */
function partsOf(unit: number, cylinders: readonly (readonly number[])[]): World {
  const shapes = cylinders.map((cylinder): Shape => {
    const [x, y, z, radius, length] = cylinder.map((value) => value * unit);
    return { kind: "cylinder", pose: { position: [x, y, z], orientation: [0, 0, 0, 1] }, radius, length };
  });
  return new World([{ name: "airframe", shapes }]);
}
