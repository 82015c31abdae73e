import { checkProperty } from "@goshawk/testing";
import { JumpPointSearch } from "../src/index.ts";
import { dijkstra, walk } from "./oracle.ts";
import { scenes } from "./scenes.ts";
test("JPS-2: the path is as short as Dijkstra's on the same grid", () => {
  const s = new JumpPointSearch();
  checkProperty(
    scenes,
    (scene) => {
      const r = s.search(scene.grid(), scene.start, scene.goal);
      const d = dijkstra(scene);
      expect(r.status).toBe(d.length < Infinity ? "found" : "unreachable");
      if (r.status !== "found") return;
      expect(r.cost).toBeCloseTo(d.length, 8);
      expect(walk(scene, r.waypoints)).toMatchObject({ faults: [], climb: d.climb });
    },
    { runs: 1500 },
  );
});
