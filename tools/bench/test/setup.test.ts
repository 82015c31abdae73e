import { toSdf, World } from "@goshawk/world";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openForests } from "../src/forests.ts";
import { chooseParts } from "../src/parts.ts";
import { Peers } from "../src/peers.ts";

const folder = mkdtempSync(join(tmpdir(), "bench-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

test("parts are chosen by name, and bring their yardstick", () => {
  const names = (...only: string[]) => chooseParts(only).map(({ name }) => name);
  expect(names("search", "primitive")).toEqual(["primitive", "fusion", "search"]);
  expect(names("kdTree")).toEqual(["kdTree"]);
  expect(names()).not.toContain("agentEndurance");
  expect(names("all")).toContain("agentEndurance");
  expect(() => names("kd")).toThrow(/no part "kd"; choose from primitive/);
});

test("forests are found in a folder or in its forest folder, and a folder without any is refused", () => {
  expect(() => openForests(join(folder, "none"))).toThrow(/is no folder/);
  expect(() => openForests(folder)).toThrow(/holds no .world file/);
  const sdf = toSdf(
    new World([{ name: "ball", shapes: [{ kind: "sphere", centre: [9, 9, 1], radius: 1 }] }]),
  );
  mkdirSync(join(folder, "forest"));
  for (const name of ["office.world", "forest/b.world", "forest/a.world"])
    writeFileSync(join(folder, name), sdf);
  for (const given of [folder, join(folder, "forest")]) {
    expect(openForests(given).map(({ name }) => name)).toEqual(["a.world", "b.world"]);
  }
});

test("a peer that cannot be built is reported, and its input is still kept", () => {
  const peers = new Peers(folder, folder, folder, join(folder, "no-compiler"));
  expect(peers.run("octomap", "frame", [[1, 2], [3]])).toBeUndefined();
  expect(peers.missing).toEqual({
    octomap: expect.stringMatching(/cannot run .*install g\+\+ and liboctomap-dev/),
  });
  expect(readFileSync(join(folder, "frame.v1.f32"))).toEqual(Buffer.from(Float32Array.of(1, 2, 3).buffer));
});
