declare module "quadprog" {
  /** Minimises ½xᵀDx − dᵀx with Aᵀx ≥ b, the first `equalities` of them as equalities. Arrays count from 1, and are overwritten. */
  export function solveQP(
    D: number[][],
    d: number[],
    A: number[][],
    b: number[],
    equalities: number,
  ): { solution: number[]; message: string };
}
