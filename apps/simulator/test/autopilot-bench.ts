import { resolveConfig, setting } from "@goshawk/config";
import { createMessage } from "@goshawk/mavlink";
import { createFirmware, Parameters } from "@goshawk/vehicle";
import { common } from "node-mavlink";
import { MavlinkPort } from "../src/serve/mavlink/mavlink-port.ts";

/** A played autopilot without wobble, in virtual time, spoken to in MAVLink messages. */
export function bench(
  autopilot: "px4" | "ardupilot",
  { height = 2, parameters = [], frame = "ned", isRenamed = false } = {},
) {
  const sent = [];
  const config = resolveConfig([setting("simulator.wobble", 0, "test")]);
  const options = {
    parameters: new Parameters(autopilot, parameters, { isRenamed }),
    start: [0, 0, height] as const,
    floor: 0,
    bootTime: 2,
  };
  const firmware = createFirmware(config, 0, options, { onText: (text) => port.tell(text) });
  const { body } = firmware;
  const port = new MavlinkPort(firmware, (message) => sent.push(message), frame);
  const tell = (message, componentId = 191) =>
    port.receive({ systemId: 1, componentId, message }, firmware.time);
  const all = (type) => sent.filter((message) => message instanceof type);
  const setpoint = (fields) =>
    tell(
      createMessage(common.SetPositionTargetLocalNed, {
        coordinateFrame: 1,
        typeMask: 2048,
        z: -2,
        ...fields,
      }),
    );
  return {
    ...{ firmware, body, tell, all, setpoint },
    /** Returns the result in the acknowledgement. */
    command(command: number, ...values: number[]) {
      const fields = Object.fromEntries(values.map((value, index) => [`_param${index + 1}`, value]));
      tell(createMessage(common.CommandLong, { command, targetSystem: 1, ...fields }));
      return all(common.CommandAck).at(-1).result;
    },
    /** `path` gives the setpoints, at 50 Hz, from the seconds since the call. */
    fly(seconds: number, path?: (time: number) => object) {
      for (let step = 0; step < seconds * 500; step++) {
        if (path && step % 10 === 0) setpoint(path(step / 500));
        firmware.step();
        port.stream();
      }
    },
  };
}
