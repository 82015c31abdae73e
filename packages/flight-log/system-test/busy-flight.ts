// A synchronous flight that never yields to the event loop: `node busy-flight.ts PATH kill|close`.
import { FlightLogWriter } from "../src/index.ts";
import { HEADER, madeUpFlight } from "../test/flights.ts";

const [path, ending] = process.argv.slice(2);
const writer = new FlightLogWriter(path, HEADER, { queueBytes: ending === "kill" ? undefined : 500_000 });
for (const record of madeUpFlight(1, 30)) writer.write(record);
if (ending === "kill") {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1000);
  process.kill(process.pid, "SIGKILL");
}
console.log(JSON.stringify(await writer.close()));
