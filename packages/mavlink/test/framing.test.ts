import { checkProperty, real } from "@goshawk/testing";
import fc from "fast-check";
import { common, MavLinkProtocolV1, MavLinkProtocolV2, minimal } from "node-mavlink";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Deframer } from "../src/framing.ts";
import { createMessage, readTlog } from "../src/index.ts";

const float = real(-100, 100).map(Math.fround);
const messages = fc.oneof(
  fc
    .record({ timeBootMs: fc.nat(), x: float, vz: fc.oneof(float, fc.constant(0)) })
    .map((fields) => createMessage(common.LocalPositionNed, fields)),
  fc
    .nat()
    .map((customMode) =>
      createMessage(minimal.Heartbeat, { customMode, type: 2, autopilot: 3, baseMode: 0, systemStatus: 4 }),
    ),
);
const FORMS = {
  v1: (message) => new MavLinkProtocolV1(7, 9).serialize(message, 1),
  v2: (message) => new MavLinkProtocolV2(7, 9).serialize(message, 1),
  signed(message) {
    const protocol = new MavLinkProtocolV2(7, 9, MavLinkProtocolV2.IFLAG_SIGNED);
    return protocol.sign(protocol.serialize(message, 1), 0, Buffer.alloc(32), Date.UTC(2020, 0));
  },
};
const garbage = fc.oneof(
  fc.constant([]),
  fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0xfd, 0xfe, 0)), { maxLength: 30 }),
  // The header of a long message, known or unknown, whose body never comes.
  fc.constantFrom(32, 199).map((id) => [0xfd, 250, 0, 0, 0, 1, 1, id, 0, 0]),
);

test("MAVLINK-1: every whole frame is read, in order, whatever lies between and however it is cut up", () => {
  const pieces = fc.array(fc.tuple(garbage, messages, fc.constantFrom(...Object.keys(FORMS))), {
    minLength: 1,
  });
  checkProperty(
    fc.tuple(pieces, fc.integer({ min: 1, max: 90 })),
    ([parts, size], reach) => {
      const stream = Buffer.concat([
        ...parts.flatMap(([noise, message, form]) => [Buffer.from(noise), FORMS[form](message)]),
        Buffer.alloc(280),
      ]);
      const deframer = new Deframer();
      const packets = [];
      for (let at = 0; at < stream.length; at += size)
        packets.push(...deframer.push(stream.subarray(at, at + size)));
      expect(packets).toEqual(parts.map(([, message]) => ({ systemId: 7, componentId: 9, message })));
      reach(
        "false header",
        parts.some(([noise]) => noise[1] === 250),
      );
      reach(
        "signed",
        parts.some(([, , form]) => form === "signed"),
      );
    },
    { reach: { "false header": 0.4, signed: 0.4 } },
  );
});

test("a frame with any one bit flipped is not read", () => {
  const frame = FORMS.v2(createMessage(common.LocalPositionNed, { timeBootMs: 5, x: 1, vz: 2 }));
  for (let bit = 0; bit < 8 * frame.length; bit++) {
    const damaged = Buffer.concat([frame, Buffer.alloc(280)]);
    damaged[bit >> 3] ^= 1 << (bit & 7);
    expect(new Deframer().push(damaged)).toEqual([]);
  }
});

describe("readTlog", () => {
  const folder = mkdtempSync(join(tmpdir(), "goshawk-tlog-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const read = (bytes: Buffer) => {
    writeFileSync(join(folder, "flight.tlog"), bytes);
    return [...readTlog(join(folder, "flight.tlog"))];
  };
  const entry = (micros: bigint, x: number) => {
    const stamp = Buffer.alloc(8);
    stamp.writeBigUInt64BE(micros);
    return Buffer.concat([stamp, FORMS.v2(createMessage(common.LocalPositionNed, { x }))]);
  };

  test("passes over start bytes in a stamp, a damaged stretch and a cut-off end", () => {
    const log = [
      entry(0xfdfdfen, 1),
      Buffer.from("\xfd\x20junk", "latin1"),
      entry(20_000_000n, 2),
      entry(1n, 3),
    ];
    expect(read(Buffer.concat(log).subarray(0, -1))).toMatchObject([
      { time: 16.645_63, message: { x: 1 } },
      { time: 20, message: { x: 2 } },
    ]);
  });

  test.each(["", "t,x,y,z\n0,0,0,0\n"])("refuses %j", (text) => {
    expect(() => read(Buffer.from(text))).toThrow(/flight\.tlog: holds no MAVLink packets/);
  });
});
