import { pinhole } from "@goshawk/geometry";
import { checkProperty, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { CloudFilter } from "../src/index.ts";

const pose = { position: [4, -5e6, 2], orientation: [0, 0, 0, 1] };
const intrinsics = pinhole(160, 90, 1.5);
const body = { centre: [0, 0, 0], radius: 0.3 };
const rangesOf = ({ points }) => Array.from({ length: points.length / 3 }, (_, n) => points[3 * n]);

test("COL-8: a noisy sensor's clouds hold what frame after frame shows, and nothing else", () => {
  checkProperty(
    fc.tuple(fc.nat(), fc.boolean()),
    ([seed, isLidar], reach) => {
      const random = seededRandom(seed);
      const view = { kind: isLidar ? "lidar" : "camera", azimuth: 1.5, elevation: [-0.5, 0.5] };
      const filter = new CloudFilter({ noise: 0.005, body, view });
      const [cable, column, stuck] = [3 + random(), Math.floor(20 + 60 * random()), 160 * 40 + 120];
      for (let time = 0; time < 6; time++) {
        // Specks are farther apart than the filter can tell.
        const speck = 0.6 + 0.4 * time;
        const depth = Float32Array.from({ length: 160 * 90 }, (_, pixel) => {
          const [u, v] = [pixel % 160, Math.floor(pixel / 160)];
          if (u === column) return cable;
          if (u > 90 && u < 100 && v > 30 && v < 40) return speck;
          return v < 8 && u > 130 ? 0.2 : pixel === stuck ? 1 : NaN;
        });
        const points = Float32Array.of(cable, 0.1 * random(), 0, speck, 0, 0, 0.2, 0.1, 0.1);
        const frame = isLidar
          ? { kind: "cloud", time, pose, points }
          : { kind: "depth", time, pose, intrinsics, depth };
        const expected = time < (isLidar ? 1 : 2) ? 0 : isLidar ? 1 : 45;
        expect(rangesOf(filter.cloudOf(frame))).toEqual(Array(expected).fill(Math.fround(cable)));
      }
      reach(view.kind);
    },
    { runs: 20, reach: { lidar: 0.2, camera: 0.2 } },
  );
});
