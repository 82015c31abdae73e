export { registerReport } from "./command.ts";
export { writeCampaignPage } from "./pages.ts";
export { addRecordingFlags, recordFlight, type Recording, type RecordingFlags } from "./recording.ts";
