import { FusionWorker } from "@goshawk/navigator";
import { serveJobs } from "./serve-jobs.ts";

serveJobs(FusionWorker);
