import { resolveConfig } from "@goshawk/config";
import { createMessage } from "@goshawk/mavlink";
import { common } from "node-mavlink";
import { ArduCopter } from "../src/serve/autopilot/arducopter.ts";
import { Body } from "../src/serve/autopilot/body.ts";
import { MavlinkPort } from "../src/serve/autopilot/mavlink-port.ts";
import { Parameters } from "../src/serve/autopilot/parameters.ts";
import { Px4 } from "../src/serve/autopilot/px4.ts";

/** A played autopilot in virtual time, spoken to in MAVLink messages. */
export function bench(autopilot: "px4" | "ardupilot", { height = 2, parameters = [], frame = "ned" } = {}) {
  const sent = [];
  const texts: string[] = [];
  const body = new Body(resolveConfig([]), [0, 0, height], 0, 0);
  const listener = { onChange: () => undefined, onText: (text: string) => texts.push(text) };
  const Kind = autopilot === "px4" ? Px4 : ArduCopter;
  const firmware = new Kind(body, new Parameters(autopilot, parameters), listener, 2);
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
    ...{ firmware, body, texts, tell, all, setpoint },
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
