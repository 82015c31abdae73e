import { PlanWorker } from "@goshawk/navigator";
import { serveJobs } from "./serve-jobs.ts";

serveJobs(PlanWorker);
