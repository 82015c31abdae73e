import { common, minimal } from "node-mavlink";
import { Autopilot, createMessage, openLink, RefusalError } from "../src/index.ts";
import { eventually } from "./support.ts";

const [PX4, ARDUPILOT] = [12, 3];
const [GUIDED, LOITER, BRAKE] = [4, 5, 17];
const cleanUps = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

/** A vehicle that beats quickly and leaves every answer to `answer`. */
async function connect(firmware: number, answer = () => undefined, systemId = 1) {
  const vehicle = { customMode: GUIDED, isBeating: true, heard: [] };
  const link = await openLink("udpin://:0", {
    systemId,
    componentId: 1,
    onPacket({ message }) {
      vehicle.heard.push(message);
      for (const reply of [answer(message, vehicle) ?? []].flat()) link.send(reply);
    },
  });
  const beat = setInterval(() => {
    const fields = { autopilot: firmware, type: 2, customMode: vehicle.customMode };
    if (vehicle.isBeating) link.send(createMessage(minimal.Heartbeat, fields));
  }, 20);
  const autopilot = await Autopilot.open({ url: `udpout://:${link.port}` });
  cleanUps.push(() => (clearInterval(beat), Promise.all([autopilot.close(), link.close()])));
  await eventually(() => autopilot.telemetry.heartbeat ?? autopilot.strangers.size);
  const commands = (id: number) => vehicle.heard.filter(({ command }) => command === id);
  return { autopilot, vehicle, commands };
}

const ack = (command: number, result: number, targetComponent = 191) =>
  createMessage(common.CommandAck, { command, result, targetSystem: 1, targetComponent });

test("another vehicle is named, but not listened to", async () => {
  const { autopilot } = await connect(PX4, undefined, 2);
  expect([autopilot.telemetry.heartbeat, ...autopilot.strangers]).toEqual([undefined, "2/1"]);
});

test.each([
  [PX4, [331, 245, 242]],
  [ARDUPILOT, [32, 31, 245, 242, 0]],
])("autopilot %i is asked for its streams, and again while they do not come", async (firmware, ids) => {
  const { commands } = await connect(firmware, ({ command }) => command && ack(command, 0));
  await eventually(() => commands(511).length > 2 * ids.length);
  expect([...new Set(commands(511).map(({ _param1 }) => _param1))]).toEqual(ids);
  expect(commands(511)[0]._param2).toBe(20_000);
});

test("a command is repeated with a rising confirmation until its own answer comes", async () => {
  const { autopilot, commands } = await connect(ARDUPILOT, ({ command, confirmation }) => {
    if (command === 400) return confirmation < 2 ? ack(400, 4, 190) : [ack(400, 5), ack(400, 0)];
    return command === 22 ? ack(22, 4) : undefined;
  });
  await autopilot.arm();
  expect(commands(400).slice(0, 3)).toMatchObject(
    [0, 1, 2].map((confirmation) => ({ confirmation, _param1: 1, _param2: 0 })),
  );
  await expect(autopilot.takeOff(2)).rejects.toThrow("NAV_TAKEOFF was answered with FAILED");
});

test("a mode counts only once a heartbeat shows it", async () => {
  const { autopilot, commands } = await connect(ARDUPILOT, ({ command, confirmation }, vehicle) => {
    if (command === 176 && confirmation === 1) vehicle.customMode = BRAKE;
    return command && ack(command, 0);
  });
  await autopilot.setMode("hold");
  expect(commands(176).slice(0, 2)).toMatchObject([{ _param1: 1, _param2: BRAKE }, { confirmation: 1 }]);
});

test.each([0, 1])(
  "a mode that is answered with %i and not entered is refused at once, unless it is insisted on",
  async (result) => {
    const { autopilot, commands } = await connect(PX4, ({ command }) => command && ack(command, result));
    await expect(autopilot.setMode("hold", undefined, false)).rejects.toThrow(RefusalError);
    expect(commands(176)).toHaveLength(1);
  },
);

test("a mode is not asked for without a heartbeat, nor once the pilot has chosen another", async () => {
  const { autopilot, vehicle, commands } = await connect(ARDUPILOT);
  const beats = () => vehicle.heard.filter((message) => message instanceof minimal.Heartbeat).length;
  vehicle.isBeating = false;
  await eventually(() => performance.now() / 1e3 - autopilot.telemetry.heartbeat!.time > 0.3);
  const request = autopilot.setMode("hold");
  const before = beats();
  await eventually(() => beats() > before);
  Object.assign(vehicle, { customMode: LOITER, isBeating: true });
  await expect(request).rejects.toThrow("the mode was changed to LOITER instead of BRAKE");
  expect(commands(176)).toEqual([]);
});

test("an aborted command is not repeated", async () => {
  const control = new AbortController();
  const { autopilot, commands } = await connect(
    PX4,
    ({ command }) => void (command === 400 && control.abort()),
  );
  await expect(autopilot.arm(control.signal)).rejects.toThrow(/abort/);
  expect(commands(400)).toHaveLength(1);
});

test.each([
  [PX4, new Float32Array(Int32Array.of(7).buffer)[0]],
  [ARDUPILOT, 7],
])(
  "autopilot %i's integer parameter is read, though the first request is lost",
  async (firmware, paramValue) => {
    let requests = 0;
    const { autopilot } = await connect(firmware, ({ paramId }) =>
      paramId === "SIXTEEN_LETTERS_" && requests++ > 0
        ? createMessage(common.ParamValue, { paramId, paramValue, paramType: 6 })
        : undefined,
    );
    expect(await autopilot.readParameter("SIXTEEN_LETTERS_")).toBe(7);
  },
);

test("text is cut to one ASCII message", async () => {
  const { autopilot, vehicle } = await connect(PX4);
  autopilot.sendText("warning", `5 m/s² ${"x".repeat(60)}`);
  await eventually(() => vehicle.heard.some(({ text }) => text));
  expect(vehicle.heard.find(({ text }) => text)).toMatchObject({
    severity: 4,
    text: `5 m/s? ${"x".repeat(43)}`,
  });
});
