// A joystick for PX4's SITL, at the UDP port given. Its sticks are centred, but for a flick of the roll stick on SIGUSR2.
const { createSocket } = require("node:dgram");
const { setInterval, setTimeout } = require("node:timers");
const { common, MavLinkProtocolV2 } = require("node-mavlink");

const socket = createSocket("udp4").bind(0, "127.0.0.1");
const protocol = new MavLinkProtocolV2(255, 190);
const sticks = Object.assign(new common.ManualControl(), { target: 1, z: 500 });
let sequence = 0;

setInterval(
  () => socket.send(protocol.serialize(sticks, sequence++ % 256), Number(process.argv[2]), "127.0.0.1"),
  25,
);
process.on("SIGUSR2", () => {
  sticks.y = 800;
  setTimeout(() => (sticks.y = 0), 300);
});
