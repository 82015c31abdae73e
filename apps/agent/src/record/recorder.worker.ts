import { FlightLogWriter } from "@goshawk/flight-log";
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { workerData } from "node:worker_threads";
import type { RecorderData, RecorderMessage } from "./recorder.ts";
import { joinAsWorker } from "../threads/thread.ts";

const MOST_UNWRITTEN_BYTES = 4 << 20;

const port = joinAsWorker();
const { folder, header, backlog } = workerData as RecorderData;
const onProblem = (problem: string): void => port.postMessage(problem);
const log = new FlightLogWriter(join(folder, "flight.mcap"), header, { onProblem });
const table = createWriteStream(join(folder, "reference.csv"));
let firstTime: number | undefined;

table.on("error", (error) => onProblem(`reference.csv cannot be written (${error.message})`));
table.write("t,x,y,z,vx,vy,vz,ax,ay,az,yaw\n");

port.on("message", (batch: RecorderMessage[]) => batch.forEach(write));

function write(record: RecorderMessage): void {
  if (record.kind === "close") return void close();
  if (record.kind !== "reference") log.write(record);
  else if (table.writable && table.writableLength < MOST_UNWRITTEN_BYTES) {
    const { time, position, velocity, acceleration, yaw } = record;
    firstTime ??= time;
    table.write(`${[time - firstTime, ...position, ...velocity, ...acceleration, yaw].join(",")}\n`);
  }
  Atomics.sub(backlog, 0, 1);
}

async function close(): Promise<void> {
  const [{ problem }] = await Promise.all([log.close(), new Promise((done) => table.end(done))]);
  if (problem !== undefined) onProblem(problem);
  process.exit();
}
