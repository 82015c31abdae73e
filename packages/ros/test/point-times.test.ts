import { checkProperty, seededRandom } from "@goshawk/testing";
import fc from "fast-check";
import { decodeCloud } from "../src/cloud.ts";
import { cloud, DRIVERS, ENCODINGS, sweep } from "./messages.ts";

test("ROS-6: each valid point gets its own time from any driver's field, and implausible times are not used", () => {
  const cases = fc.record({
    encoding: fc.constantFrom(...ENCODINGS),
    driver: fc.constantFrom(...Object.values(DRIVERS)),
    // A lidar that counts from its own start, and one on the calendar.
    stamp: fc.constantFrom(12.5, 3771.658, 1_766_221_539.25),
    period: fc.constantFrom(0.05, 0.1, 0.2),
    atEnd: fc.boolean(),
    bigEndian: fc.boolean(),
    flaw: fc.constantFrom("none", "none", "none", "late", "one wild", "unit"),
    seed: fc.integer(),
  });
  checkProperty(
    cases,
    ({ encoding, driver, stamp, period, atEnd, bigEndian, flaw, seed }, reach) => {
      const random = seededRandom(seed);
      const lead = atEnd && driver.datatype !== 6 ? period : 0;
      const truth = Array.from({ length: 12 }, (_, index) => (period * index) / 12 - lead);
      const isValid = truth.map((_, index) => index % 5 === 0 || random() < 0.8);
      const stored = truth.map((offset, index) => {
        if (!isValid[index]) return [NaN, 0, 0, 0];
        const time = driver.store(stamp, offset + (flaw === "late" ? 2 : 0));
        if (flaw === "one wild" && index === 5) return [1, 2, 3, driver.datatype === 6 ? 2 ** 32 - 1 : NaN];
        return [1, 2, 3, flaw === "unit" ? 20 * time : time];
      });
      const reading = decodeCloud(sweep(encoding, driver, stored, { time: stamp, bigEndian }), "auto");
      const expected = truth.filter((_, index) => isValid[index]);
      expect(reading.points).toHaveLength(3 * expected.length);
      if (flaw === "none") {
        expect([...reading.offsets!]).toEqual(expected.map((offset) => expect.closeTo(offset, 5)));
        expect(reading.timeFault).toBeUndefined();
      } else {
        expect(reading.offsets).toBeUndefined();
        expect(reading.timeFault).toContain(`field ${driver.name} are not used`);
      }
      reach("stamped at its end, with invalid points", flaw === "none" && lead > 0 && expected.length < 12);
      reach("implausible", flaw !== "none");
    },
    { runs: 300, reach: { "stamped at its end, with invalid points": 0.08, implausible: 0.3 } },
  );
});

test("a cloud without times has no fault, and a time field of another type costs only the times", () => {
  expect(Object.keys(decodeCloud(cloud("cdr"), "auto"))).not.toContain("timeFault");
  expect(decodeCloud(sweep("cdr", { name: "t", datatype: 4 }, [[1, 2, 3, 0]]), "auto")).toMatchObject({
    points: Float32Array.of(1, 2, 3),
    timeFault: expect.stringContaining("no UINT32, FLOAT32 or FLOAT64"),
  });
});
