import type { Vec3 } from "@goshawk/geometry";
import { seededRandom } from "@goshawk/testing";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { generateWorld, loadWorld, toSdf, worldKinds, type World } from "../src/index.ts";
import { save } from "../test/support/files.ts";

const shared = process.env.GOSHAWK_SHARED;
const REACH = 3;
const ASK_REFEREE = `
import json, pathlib, sys, numpy
shared, path = map(pathlib.Path, sys.argv[1:])
sys.path.insert(0, str(shared / "referee"))
from world import load_world
world = load_world(path, [shared / "worlds/models"], ["SQ01s"])
points = numpy.array(json.load(sys.stdin))
places = [actor.body.clearance(points - actor.place_at(numpy.zeros(len(points))), ${REACH}.0) for actor in world.actors]
print(json.dumps(numpy.min([world.clearance(points, ${REACH}.0), *places], axis=0).tolist()))`;

function expectAgreement(world: World, path: string): void {
  const random = seededRandom(1);
  const { min, max } = world.bounds!;
  const across = (axis: number) => min[axis] - 1 + (max[axis] - min[axis] + 2) * random();
  const points = Array.from({ length: 2000 }, (): Vec3 => [across(0), across(1), 4 * random()]);
  const answer = execFileSync("python3", ["-B", "-c", ASK_REFEREE, shared!, path], {
    input: JSON.stringify(points),
  });
  const theirs: number[] = JSON.parse(answer.toString());
  expect(
    theirs.filter((distance, i) => distance < Math.min(points[i][2], REACH) - 0.01).length,
  ).toBeGreaterThan(100);
  expect(
    Math.max(...points.map((point, i) => Math.abs(world.distance(point, REACH) - theirs[i]))),
  ).toBeLessThan(1e-6);
}

if (shared === undefined) {
  test.todo("distances are compared with the referee's only when GOSHAWK_SHARED names its folder");
} else {
  test.each(["bugtrap.world", "office.world", "forest/density01seed0.world"])(
    "distances in %s are the referee's",
    (name) => {
      const path = join(shared, "worlds", name);
      expectAgreement(
        loadWorld(path, { modelPaths: [join(shared, "worlds/models")], ignoreModels: ["SQ01s"] }),
        path,
      );
    },
  );

  test.each(worldKinds)("the referee reads a generated %s as it is flown", (kind) => {
    const { world } = generateWorld(kind, 1);
    expectAgreement(world, save(`${kind}.world`, toSdf(world)));
  });
}
