import { resolveConfig, setting } from "@goshawk/config";
import { norm } from "@goshawk/geometry";
import { emptyReplay } from "../src/index.ts";
import { viewOutline } from "../src/replay/view-outline.ts";

function outlineOf(preset: string) {
  const settings = resolveConfig([setting("camera.preset", preset, "test")]);
  return viewOutline(emptyReplay({ title: "", source: "", settings }).craft!);
}

const degrees = (angles: number[]) => [
  ...new Set(angles.map((angle) => Math.round((180 * angle) / Math.PI))),
];

test("a lidar's view is drawn all round, between its lowest and highest beam", () => {
  const ends = outlineOf("mid360").lines.filter((end) => norm(end) > 0);
  expect(ends.every((end) => Math.abs(norm(end) - 10) < 1e-9)).toBe(true);
  expect(degrees(ends.map(([, , z]) => Math.asin(z / 10)))).toEqual([-7, 52]);
  expect(degrees(ends.map(([x, y]) => Math.atan2(y, x)))).toEqual(expect.arrayContaining([-180, -90, 0, 90]));
});

test("a camera's view is a pyramid", () => {
  const ends = outlineOf("d435").lines.filter((end) => norm(end) > 0);
  expect(degrees(ends.map(([x, y]) => 2 * Math.atan2(y, x)))).toEqual([87, -87]);
});
