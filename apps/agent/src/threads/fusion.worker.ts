import { FusionWorker, type FusionJob, type FusionResult } from "@goshawk/navigator";
import { halfSize } from "../camera/half-size.ts";
import { serveJobs } from "./serve-jobs.ts";

/** Halves an image here if asked to, where that holds up no setpoint. */
class SparingFusionWorker extends FusionWorker {
  override run(job: FusionJob & { readonly fewerPixels?: boolean }): FusionResult {
    const { frame, fewerPixels } = job;
    return super.run(fewerPixels && frame.kind === "depth" ? { ...job, frame: halfSize(frame) } : job);
  }
}

serveJobs(SparingFusionWorker);
