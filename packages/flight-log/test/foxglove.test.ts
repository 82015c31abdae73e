import * as foxglove from "@foxglove/schemas/jsonschema.js";
import { pinhole, rotate } from "@goshawk/geometry";
import { checkAsyncProperty } from "@goshawk/testing";
import Ajv from "ajv";
import fc from "fast-check";
import { rmSync } from "node:fs";
import { madeUpFlight, withMovers, openIndexed, scratchPaths, writeLog } from "./flights.ts";

const newPath = scratchPaths();
const pose = { position: [1, 2, 3], orientation: [0, 0, 0, 1] } as const;
const depth = new Float32Array([1, Infinity, NaN, 4, 5, 6]);
const FRAMES = [
  { kind: "depth", time: 0.5, pose, intrinsics: pinhole(3, 2, 1.5), depth },
  { kind: "cloud", time: 0.5, pose, points: new Float32Array([1, 2, 3]) },
] as const;

async function readIndexed(path: string) {
  const reader = await openIndexed(path);
  const messages = [];
  for await (const { channelId, logTime, data } of reader.readMessages()) {
    const { topic, schemaId } = reader.channelsById.get(channelId)!;
    const json = JSON.parse(Buffer.from(data).toString());
    messages.push({ topic, logTime, json, schema: reader.schemasById.get(schemaId)! });
  }
  expect(BigInt(messages.length)).toBe(reader.statistics!.messageCount);
  expect(messages[0].logTime).toBe(reader.statistics!.messageStartTime);
  expect(messages.at(-1)!.logTime).toBe(reader.statistics!.messageEndTime);
  return messages;
}

function floats(base64: string) {
  return new Float32Array(new Uint8Array(Buffer.from(base64, "base64")).buffer);
}

/** The part of JSON Schema that Lichtblick turns into message types. */
function isPlain(schema): boolean {
  if (schema.oneOf) return schema.oneOf.every((choice) => typeof choice.const === "number");
  if (schema.type === "object") return Object.values(schema.properties).every(isPlain);
  if (schema.type === "array") return schema.items.type !== "array" && isPlain(schema.items);
  return ["boolean", "string", "number", "integer"].includes(schema.type);
}

test("LOG-4: the indexed reader finds every message valid under its published schema", async () => {
  const ajv = new Ajv({ strict: false });
  await checkAsyncProperty(
    fc.integer(),
    async (seed, reach) => {
      const path = newPath();
      await writeLog(path, [...withMovers(madeUpFlight(seed, 2), seed), ...FRAMES]);
      const messages = await readIndexed(path);
      for (const { topic, json, schema } of messages) {
        if (!ajv.getSchema(schema.name)) {
          const stored = JSON.parse(Buffer.from(schema.data).toString());
          if (!topic.startsWith("/goshawk/")) expect(stored).toEqual(foxglove[schema.name.split(".")[1]]);
          expect([schema.name, isPlain(stored)]).toEqual([schema.name, true]);
          ajv.addSchema(stored, schema.name);
        }
        expect(ajv.validate(schema.name, json) || [topic, ajv.errors]).toBe(true);
      }
      reach("all 27 topics", new Set(messages.map(({ topic }) => topic)).size === 27);
      rmSync(path);
    },
    { runs: 8, reach: { "all 27 topics": 0.5 } },
  );
});

test("map voxels are drawn at their centres, far from the origin too", async () => {
  const path = newPath();
  const box = { min: [5e6 - 10, -5e6 - 10, -1], max: [5e6 + 10, -5e6 + 10, 3] } as const;
  const change = {
    voxel: 0.1,
    added: new Int32Array([5e7 + 1, -5e7 - 3, 7]),
    removed: new Int32Array(),
    ...box,
  };
  await writeLog(path, [{ kind: "fusion", time: 1.25, ms: 1, change }]);
  const { json } = (await readIndexed(path)).find(({ topic }) => topic === "/map/added")!;
  const [x, y, z] = floats(json.data);
  expect(json.pose.position.x + x).toBeCloseTo(5e6 + 0.15, 4);
  expect(json.pose.position.y + y).toBeCloseTo(-5e6 - 0.25, 4);
  expect(json.pose.position.z + z).toBeCloseTo(0.75, 4);
  expect(json.timestamp).toEqual({ sec: 1_700_000_001, nsec: 250_000_000 });
});

test("a depth frame keeps its pixels, and its optical axis points forward", async () => {
  const path = newPath();
  await writeLog(path, [FRAMES[0]]);
  const messages = (await readIndexed(path)).map(({ json }) => json);
  const image = messages.find(({ encoding }) => encoding === "32FC1");
  expect(floats(image.data)).toEqual(depth);
  const { x, y, z, w } = messages.find(({ child_frame_id }) => child_frame_id === image.frame_id).rotation;
  expect(rotate([x, y, z, w], [1, 2, 3])).toEqual([3, -1, -2]);
});
