import type { Autopilot, Firmware } from "@goshawk/mavlink";
import { limitParameters, type Parameters } from "@goshawk/tracking";
import { about, type Finding } from "./finding.ts";

/** How long the autopilot keeps to the last setpoint. */
export const TIMEOUTS: Readonly<Record<Firmware, string>> = {
  ardupilot: "GUID_TIMEOUT",
  px4: "COM_OF_LOSS_T",
};

/** Each under every name that it has had. */
const SWITCHES: Readonly<Record<Firmware, readonly (readonly string[])[]>> = {
  ardupilot: [["GUID_OPTIONS"], ["FENCE_ENABLE"]],
  px4: [["COM_OBL_RC_ACT"], ["COM_RC_OVERRIDE", "MAN_OVERRIDE_SPD"], ["MAV_FWDEXTSP"], ["GF_ACTION"]],
};
/** Read only if the fence is switched on. */
const FENCES: Readonly<
  Record<Firmware, { isOn(parameters: Parameters): boolean; names: readonly string[] }>
> = {
  ardupilot: {
    isOn: ({ FENCE_ENABLE }) => FENCE_ENABLE > 0,
    names: ["FENCE_TYPE", "FENCE_RADIUS", "FENCE_ALT_MAX", "FENCE_ALT_MIN"],
  },
  px4: { isOn: ({ GF_ACTION }) => GF_ACTION > 1, names: ["GF_MAX_HOR_DIST", "GF_MAX_VER_DIST"] },
};
/** Without these, what happens when the agent dies is not known. */
const VITAL: readonly string[] = [...Object.values(TIMEOUTS), "COM_OBL_RC_ACT"];
/** A firmware may be built without these. */
const OPTIONAL: readonly string[] = ["FENCE_ENABLE", "GF_ACTION", "PSC_ANGLE_MAX"];
/** A shorter timeout would expire whenever a few setpoints in a row are lost. */
const SHORTEST_TIMEOUT = 0.2;
const UNSTABILISED = 0b110000;

const finding = about("parameters");

type Reader = Pick<Autopilot, "readParameter">;

/** Holds only what the autopilot reported, under the names that it uses. */
export async function readParameters(
  autopilot: Reader,
  firmware: Firmware,
): Promise<{ parameters: Parameters; findings: Finding[] }> {
  const wanted = [...limitParameters(firmware), ...SWITCHES[firmware]];
  const parameters = await readAll(autopilot, wanted);
  if (FENCES[firmware].isOn(parameters)) {
    const bounds = FENCES[firmware].names.map((name) => [name]);
    Object.assign(parameters, await readAll(autopilot, bounds));
    wanted.push(...bounds);
  }
  const missing = wanted.filter((names) => !names.some((name) => name in parameters));
  if (missing.length === 0) return { parameters, findings: [] };
  const isVital = missing.some(([name]) => VITAL.includes(name));
  const isOptional = missing.every(([name]) => OPTIONAL.includes(name));
  const report = isVital ? finding.error : isOptional ? finding.note : finding.warning;
  const list = missing.map((names) => names.join(" or ")).join(", ");
  const remedy = "Check that the link works in both directions, and the firmware version on the set-up page.";
  return {
    parameters,
    findings: [report(`the autopilot did not report ${list}; defaults are assumed`, remedy)],
  };
}

async function readAll(
  autopilot: Reader,
  wanted: readonly (readonly string[])[],
): Promise<Record<string, number>> {
  const read = async (name: string): Promise<[string, number]> => {
    const value = (await autopilot.readParameter(name)) ?? NaN;
    return Number.isFinite(value) ? [name, Number(value.toPrecision(6))] : Promise.reject(new Error(name));
  };
  // A name that the firmware lacks gets no answer, so the first that does settles it.
  const answers = await Promise.allSettled(wanted.map((names) => Promise.any(names.map(read))));
  return Object.fromEntries(
    answers.flatMap((answer) => (answer.status === "fulfilled" ? [answer.value] : [])),
  );
}

/** Settings that no lowering of our limits makes safe. */
export function checkSwitches(firmware: Firmware, parameters: Parameters): Finding[] {
  const { GUID_OPTIONS, MAV_FWDEXTSP } = parameters;
  const timeout = TIMEOUTS[firmware];
  const rules: [broken: boolean, finding: Finding][] = [
    [
      parameters[timeout] < SHORTEST_TIMEOUT,
      finding.warning(
        `${timeout} is ${parameters[timeout]} s, which a few lost packets exceed`,
        `Set it to ${SHORTEST_TIMEOUT} or more.`,
      ),
    ],
    [
      (GUID_OPTIONS & UNSTABILISED) !== 0,
      finding.error(
        `GUID_OPTIONS is ${GUID_OPTIONS}, so GUIDED does not correct errors of position`,
        `Set it to ${GUID_OPTIONS & ~UNSTABILISED}.`,
      ),
    ],
    [MAV_FWDEXTSP === 0, finding.error("MAV_FWDEXTSP is 0, so PX4 discards setpoints", "Set it to 1.")],
  ];
  return rules.filter(([broken]) => broken).map(([, found]) => found);
}
