import { resolve } from "node:path";
import { PARAMETERS, type Rig } from "./rig.ts";

/** A plus-shaped quadrotor whose sensors count as calibrated. */
const AIRFRAME = {
  FRAME_CLASS: 1,
  FRAME_TYPE: 0,
  SIM_BARO_RND: 0,
  MOT_THST_HOVER: 0.39,
  ...Object.fromEntries(
    ["ACC", "ACC2"].flatMap((sensor) =>
      ["X", "Y", "Z"].flatMap((axis) => [
        [`INS_${sensor}OFFS_${axis}`, 0.001],
        [`INS_${sensor}SCAL_${axis}`, 1.001],
      ]),
    ),
  ),
};

/** With its own quadrotor, SIH, and the parameters of the set-up page. */
export async function startPx4(rig: Rig, binary: string, parameters = {}, environment: string[] = []) {
  await rig.isolate();
  const assignments = Object.entries({
    ...PARAMETERS.px4,
    COM_RC_OVERRIDE: 3,
    SDLOG_MODE: -1,
    ...parameters,
  });
  const px4 = rig.start([
    ...["env", "PX4_SIMULATOR=sihsim", "PX4_SIM_MODEL=sihsim_quadx", ...environment],
    ...assignments.map(([name, value]) => `PX4_PARAM_${name}=${value}`),
    ...[resolve(binary), "-d", resolve(binary, "../../etc")],
  ]);
  await px4.until("the end of the boot", () => px4.text.includes("Startup script returned successfully"));
}

/** It boots once something has connected to port 5760. */
export async function startArduCopter(rig: Rig, binary: string, parameters = {}) {
  const entries = Object.entries({ ...AIRFRAME, ...PARAMETERS.ardupilot, ...parameters });
  const defaults = rig.write("copter.parm", entries.map((entry) => `${entry.join(" ")}\n`).join(""));
  await rig.isolate();
  rig.start([resolve(binary), "--model", "+", "--wipe", "--defaults", defaults]);
}
