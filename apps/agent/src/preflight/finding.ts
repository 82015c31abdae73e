export interface Finding {
  /**
   * `note`: a setting was adapted, and nothing needs mending. `warning`: `run` would fly, but slower or
   * less safely than asked. `error`: `run` refuses.
   */
  readonly level: "ok" | "note" | "warning" | "error";
  readonly subject: string;
  readonly message: string;
  readonly remedy?: string;
}

type Writer = (message: string, remedy?: string) => Finding;

export function about(subject: string): Record<Finding["level"], Writer> {
  const writer =
    (level: Finding["level"]): Writer =>
    (message, remedy) => ({ level, subject, message, remedy });
  return { ok: writer("ok"), note: writer("note"), warning: writer("warning"), error: writer("error") };
}

export function hasError(findings: readonly Finding[]): boolean {
  return findings.some(({ level }) => level === "error");
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
