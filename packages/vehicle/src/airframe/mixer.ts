import { clamp, type Vec3 } from "@goshawk/geometry";
import { ARM, MOTOR_SIGNS, YAW_ARM } from "./airframe.ts";

/** Shares a thrust and a torque among the motors. When they saturate, yaw gives way first, then thrust, then tilt. */
export function mix(thrust: number, torque: Vec3, maxThrust: number): number[] {
  const most = maxThrust / 4;
  const roll = torque[0] / (4 * ARM);
  const pitch = torque[1] / (4 * ARM);
  const wanted = Math.abs(roll) + Math.abs(pitch);
  const swing = Math.min(wanted, most / 2);
  const kept = wanted === 0 ? 1 : swing / wanted;
  const mean = clamp(thrust / 4, swing, most - swing);
  const level = MOTOR_SIGNS.map((signs) => mean + kept * (signs[0] * roll + signs[1] * pitch));

  const yaw = torque[2] / (4 * YAW_ARM);
  const room = level.reduce(
    (least, motor, index) => Math.min(least, MOTOR_SIGNS[index][2] * yaw > 0 ? most - motor : motor),
    Infinity,
  );
  return level.map((motor, index) => motor + MOTOR_SIGNS[index][2] * clamp(yaw, -room, room));
}
