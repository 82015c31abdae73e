export { openFlightLog, type FlightLog } from "./reader.ts";
export type { LogHeader, LogRecord, VehicleSample, WorldShape } from "./records.ts";
export { FlightLogWriter, type WriterOptions, type WriterSummary } from "./writer.ts";
