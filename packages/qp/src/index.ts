export { DenseConstraints, type Constraints } from "./constraints.ts";
export { QpSolver, type ActiveConstraint, type QpStatus } from "./solver.ts";
