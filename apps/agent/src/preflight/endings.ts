import type { ArmingReport } from "@goshawk/mavlink";
import type { Parameters } from "@goshawk/tracking";
import { about, type Finding } from "./finding.ts";

const OFFBOARD_LOSS = { position: 0, altitude: 1, stabilized: 2, return: 3, land: 4, hold: 5 };
const OVERRIDES_OFFBOARD = 0b10;
const SET_HOLD = "Set COM_OBL_RC_ACT to 5 (Hold).";

/** How a flight with PX4 ends: when the agent lets go, when it dies, and when the pilot steps in. */
export function checkEndings(parameters: Parameters, report: ArmingReport | undefined): Finding[] {
  return [
    checkHandOver(report),
    checkOffboardLoss(parameters, report),
    checkSticks(parameters, report),
  ].flatMap((finding) => finding ?? []);
}

function checkHandOver(report: ArmingReport | undefined): Finding {
  const finding = about("hand-over");
  if (report === undefined) {
    return finding.note(
      "PX4 does not say which modes it accepts; the agent will ask for Hold, else Position, else Land",
    );
  }
  if (report.modes.includes("hold")) return finding.ok("the flight ends in Hold");
  if (report.modes.includes("position")) {
    return finding.note(
      "Hold needs a global position, so the flight ends in Position, which obeys the throttle stick",
      "Keep the transmitter on and its throttle centred.",
    );
  }
  return finding.note(
    "with no global position and no transmitter PX4 cannot hover by itself, so the flight ends with a landing wherever the vehicle is",
    "Fly only over ground that it can land on; or give PX4 GPS, a global origin or a transmitter.",
  );
}

function checkOffboardLoss(
  { COM_OBL_RC_ACT: action }: Parameters,
  report?: ArmingReport,
): Finding | undefined {
  if (action === undefined) return undefined;
  const finding = about("failsafe");
  const ifWeDie = `COM_OBL_RC_ACT is ${action}: if the agent dies,`;
  const landing = `${ifWeDie} the vehicle lands wherever it is`;
  switch (action) {
    case OFFBOARD_LOSS.hold:
      return report?.modes.includes("hold") === false
        ? finding.note(`${landing}, as Hold needs a global position`)
        : finding.ok(`${ifWeDie} the vehicle brakes and holds`);
    case OFFBOARD_LOSS.land:
      return finding.note(landing);
    case OFFBOARD_LOSS.return:
      return finding.warning(`${ifWeDie} the vehicle flies home blind`, SET_HOLD);
    case OFFBOARD_LOSS.position:
    case OFFBOARD_LOSS.altitude:
    case OFFBOARD_LOSS.stabilized: {
      if (report?.hasTransmitter === false)
        return finding.error(`${ifWeDie} PX4 obeys a transmitter; there is none, so it crashes`, SET_HOLD);
      const harm =
        action === OFFBOARD_LOSS.position ? "a low throttle flies it into the ground" : "nothing brakes";
      return finding.warning(
        `${ifWeDie} PX4 obeys the sticks: ${harm}, and with no transmitter it crashes`,
        SET_HOLD,
      );
    }
    default:
      return finding.error(`${ifWeDie} the motors stop in flight`, SET_HOLD);
  }
}

function checkSticks(parameters: Parameters, report?: ArmingReport): Finding | undefined {
  const finding = about("take-over");
  const { COM_RC_OVERRIDE: bits, MAN_OVERRIDE_SPD: speed } = parameters;
  const deaf = "moving the sticks does not take over; only a change of mode does";
  if (bits !== undefined && (bits & OVERRIDES_OFFBOARD) === 0)
    return finding.warning(
      `COM_RC_OVERRIDE is ${bits}: ${deaf}`,
      `Set COM_RC_OVERRIDE to ${bits | OVERRIDES_OFFBOARD}.`,
    );
  if (speed < 0)
    return finding.warning(`MAN_OVERRIDE_SPD is ${speed}: ${deaf}`, "Set MAN_OVERRIDE_SPD to 1.");
  if (report?.hasTransmitter === false)
    return finding.note("no transmitter is heard, so only a ground station can take over");
  return bits === undefined && speed === undefined ? undefined : finding.ok("moving the sticks takes over");
}
