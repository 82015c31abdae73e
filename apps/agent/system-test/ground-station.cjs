// A ground station that shares no code with the agent. It prints JSON lines.
//   URL upload PLAN       sends the plan's items and its fence, and then watches
//   URL watch             prints where the autopilot believes itself to be on the globe
//   URL offboard          switches PX4 to OFFBOARD, as a pilot who hands over
//   URL project LAT LON   moves home there, and prints where the autopilot puts that in its local frame
const { createSocket } = require("node:dgram");
const { readFileSync } = require("node:fs");
const { connect } = require("node:net");
const { clearInterval, setInterval } = require("node:timers");
const { setTimeout: sleep } = require("node:timers/promises");
const { URL } = require("node:url");
const { common, MavLinkPacketParser, MavLinkPacketSplitter, MavLinkProtocolV2 } = require("node-mavlink");

const [url, task, ...words] = process.argv.slice(2);
const protocol = new MavLinkProtocolV2(255, 190);
const splitter = new MavLinkPacketSplitter();
const print = (fields) => process.stdout.write(`${JSON.stringify(fields)}\n`);
let write = () => undefined;
let onMessage = () => undefined;
let sequence = 0;

splitter.pipe(new MavLinkPacketParser()).on("data", ({ header, protocol: reader, payload }) => {
  const type = common.REGISTRY[header.msgid];
  if (type && header.compid === 1) onMessage(reader.data(payload, type));
});

async function open() {
  const port = Number(new URL(url).port);
  if (url.startsWith("udp")) {
    const socket = createSocket("udp4").bind(0, "127.0.0.1");
    socket.on("message", (bytes) => splitter.write(bytes));
    write = (bytes) => socket.send(bytes, port, "127.0.0.1");
    return;
  }
  for (; ; await sleep(300)) {
    const socket = connect(port, "127.0.0.1").on("data", (bytes) => splitter.write(bytes));
    write = (bytes) => socket.write(bytes);
    await new Promise((resolve) => socket.on("error", () => undefined).on("close", resolve));
  }
}

function send(type, fields) {
  const message = Object.assign(new type(), { targetSystem: 1, targetComponent: 1 }, fields);
  write(protocol.serialize(message, sequence++ % 256));
}

/** Starts again after each silent second, as the autopilot may still be booting. */
async function upload(missionType, items) {
  let [isDone, isHeard] = [false, false];
  onMessage = (message) => {
    if (message.missionType !== missionType) return;
    if (message instanceof common.MissionAck) {
      isDone = message.type === 0;
      print({ missionType, result: message.type });
    } else if (message instanceof common.MissionRequestInt || message instanceof common.MissionRequest) {
      const { seq } = message;
      const { command, frame = 0, params } = items[seq];
      const [param1, param2, param3, param4, latitude, longitude, z] = params.map((value) => value ?? NaN);
      const [x, y] = [latitude, longitude].map((degrees) => Math.round(degrees * 1e7));
      const fields = { command, frame, autocontinue: 1, param1, param2, param3, param4, x, y, z };
      send(common.MissionItemInt, { ...fields, seq, missionType });
      isHeard = true;
    }
  };
  for (let tick = 1; !isDone; tick++, await sleep(50)) {
    if (tick % 20 !== 2) continue;
    if (!isHeard) send(common.MissionCount, { missionType, count: items.length });
    isHeard = false;
  }
}

const TASKS = {
  async upload(path) {
    const { mission, geoFence } = JSON.parse(readFileSync(path, "utf8"));
    const home = { command: 16, params: [0, 0, 0, 0, ...mission.plannedHomePosition] };
    await upload(0, mission.firmwareType === 3 ? [home, ...mission.items] : mission.items);
    const item = (command, size, place) => ({ command, params: [size, 0, 0, 0, ...place, 0] });
    await upload(1, [
      ...geoFence.polygons.flatMap(({ inclusion, polygon }) =>
        polygon.map((corner) => item(inclusion ? 5001 : 5002, polygon.length, corner)),
      ),
      ...geoFence.circles.map(({ inclusion, circle }) =>
        item(inclusion ? 5003 : 5004, circle.radius, circle.center),
      ),
    ]);
    print({ done: true });
    // PX4 answers only the first address that it has heard on a link.
    TASKS.watch();
  },
  watch() {
    const ask = { command: 511, _param1: common.GlobalPositionInt.MSG_ID, _param2: 50_000 };
    setInterval(() => send(common.CommandLong, ask), 2000);
    onMessage = (message) => {
      if (!(message instanceof common.GlobalPositionInt)) return;
      const { lat, lon, alt, relativeAlt, timeBootMs } = message;
      print({ fix: [lat / 1e7, lon / 1e7, alt / 1e3, relativeAlt / 1e3], time: timeBootMs / 1e3 });
    };
  },
  offboard() {
    const ask = () => send(common.CommandLong, { command: 176, _param1: 1, _param2: 6 });
    const asking = setInterval(ask, 300);
    onMessage = (message) => {
      if (message instanceof common.CommandAck && message.command === 176 && message.result === 0)
        clearInterval(asking);
    };
  },
  project(...place) {
    const [x, y] = place.map((degrees) => Math.round(degrees * 1e7));
    setInterval(() => {
      send(common.CommandInt, { command: 179, frame: 0, _param5: x, _param6: y, _param7: 500 });
      send(common.CommandLong, { command: 512, _param1: common.HomePosition.MSG_ID });
    }, 500);
    onMessage = (message) => {
      if (message instanceof common.HomePosition && Math.abs(message.latitude - x) < 2)
        print({ done: true, east: message.y, north: message.x });
    };
  },
};

void open();
void TASKS[task](...words);
