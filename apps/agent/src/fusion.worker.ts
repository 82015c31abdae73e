import { FusionWorker } from "@goshawk/navigator";
import { serveJobs } from "./threads/serve-jobs.ts";

serveJobs(FusionWorker);
