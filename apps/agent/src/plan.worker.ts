import { PlanWorker } from "@goshawk/navigator";
import { serveJobs } from "./threads/serve-jobs.ts";

serveJobs(PlanWorker);
