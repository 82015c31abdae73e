// A motion-capture system for PX4's SITL: it hears SIH's true position on the first UDP port, and reports it to the second.
const { createSocket } = require("node:dgram");
const { PassThrough } = require("node:stream");
const { common, MavLinkPacketParser, MavLinkPacketSplitter, MavLinkProtocolV2 } = require("node-mavlink");

/** Of latitude, which MAVLink gives in steps of 1e-7°. */
const METRES_PER_STEP = 0.0111195;

const socket = createSocket("udp4").bind(Number(process.argv[2]), "127.0.0.1");
const protocol = new MavLinkProtocolV2(1, 197);
const bytes = new PassThrough();
let origin;
let sequence = 0;

socket.on("message", (chunk) => bytes.write(chunk));
bytes
  .pipe(new MavLinkPacketSplitter())
  .pipe(new MavLinkPacketParser())
  .on("data", (packet) => {
    if (packet.header.msgid !== common.HilStateQuaternion.MSG_ID) return;
    const { lat, lon, alt } = packet.protocol.data(packet.payload, common.HilStateQuaternion);
    origin ??= { lat, lon, alt };
    const report = Object.assign(new common.VisionPositionEstimate(), {
      x: (lat - origin.lat) * METRES_PER_STEP,
      y: (lon - origin.lon) * METRES_PER_STEP * Math.cos((origin.lat * 1e-7 * Math.PI) / 180),
      z: (origin.alt - alt) / 1e3,
      covariance: [NaN],
    });
    socket.send(protocol.serialize(report, sequence++ % 256), Number(process.argv[3]), "127.0.0.1");
  });
