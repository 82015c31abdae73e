export { totalCost, type Cost } from "./cost.ts";
export { paperCost } from "./paper-cost.ts";
export { timeCost } from "./time-cost.ts";
