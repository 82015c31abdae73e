import { MavLinkProtocolV2 } from "node-mavlink";
import { eventId, EventMessage } from "../src/event.ts";
import { Deframer } from "../src/framing.ts";
import { createMessage, Telemetry } from "../src/index.ts";

const [ALL, POSITION, HOLD, OFFBOARD, LAND] = [2 ** 32 - 1, 1 << 2, 1 << 4, 1 << 14, 1 << 18];
const [ERROR, WARNING, INFO, PROTOCOL] = [3, 4, 6, 8];

const word = (value: number) => [...new Uint8Array(Uint32Array.of(value).buffer)];
const opening = (canRun: number) => [
  "commander_arming_check_summary",
  PROTOCOL,
  [0, ...[0, 0, 0, canRun].flatMap(word)],
];
const closing = (present: number) => ["commander_health_summary", PROTOCOL, [0, ...word(present)]];
const check = (name: string, level: number, modes: number, part = 20) => [
  name,
  level,
  [...word(modes), part],
];

function reportOf(...events) {
  const telemetry = new Telemetry(1);
  for (const [name, logLevels, values] of events) {
    const event = createMessage(EventMessage, { id: eventId(name), logLevels, arguments: values });
    for (const { message } of new Deframer().push(new MavLinkProtocolV2(1, 1).serialize(event, 0)))
      telemetry.receive(message, 0);
  }
  return telemetry.armingReport;
}

test("an event has the number that PX4 1.16.1 sent for it", () => {
  expect(eventId("check_modes_manual_control")).toBe(17_231_145);
});

test("a report gives the modes, the transmitter and what bars arming in OFFBOARD", () => {
  expect(
    reportOf(
      opening(POSITION | LAND),
      check("check_modes_global_pos", ERROR, HOLD),
      check("check_modes_offboard_signal", ERROR, OFFBOARD),
      check("check_rc_dl_no_dllink", INFO, ALL),
      check("check_missing_fmu_sdcard", WARNING, ALL),
      check("check_system_safety_button", INFO, ALL),
      check("check_mag_not_calibrated", ERROR, ALL),
      check("check_of_a_later_release", ERROR, ALL, 11),
      closing(1 << 7),
    ),
  ).toEqual({
    modes: ["position", "land"],
    hasTransmitter: true,
    objections: [
      "the safety button has not been pressed",
      "the compass is not calibrated",
      expect.stringMatching(/^a check of the battery fails \(event \d+\)$/),
    ],
  });
});

test("a report that lacks an end is not used, and does not leak into the next", () => {
  const failed = check("check_mag_not_calibrated", ERROR, ALL);
  expect(reportOf(failed, closing(0))).toBeUndefined();
  expect(reportOf(opening(LAND), failed, opening(HOLD), closing(0))).toEqual({
    modes: ["hold"],
    hasTransmitter: false,
    objections: [],
  });
});
