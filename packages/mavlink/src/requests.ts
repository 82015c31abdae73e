import { common, type MavLinkData } from "node-mavlink";
import { createMessage, type Address } from "./framing.ts";

/** The autopilot refused a request, or never answered it. */
export class AutopilotError extends Error {
  override readonly name: string = "AutopilotError";
}

/** The autopilot heard a request, and did not do it. */
export class RefusalError extends AutopilotError {}

interface Target {
  readonly targetSystem: number;
  readonly targetComponent: number;
}

const ATTEMPTS = 10;
export const REPLY_MS = 300;
const IN_PROGRESS_MS = 10_000;

/** Exchanges that need an answer, over a link that loses packets. */
export class Requests {
  private readonly waiters = new Set<(message: MavLinkData | undefined) => void>();
  private isClosed = false;

  constructor(
    readonly send: (message: MavLinkData) => void,
    private readonly own: Address,
    private readonly vehicle: Address,
  ) {}

  /** The fields that address a message to the vehicle. */
  get target(): Target {
    return { targetSystem: this.vehicle.systemId, targetComponent: this.vehicle.componentId };
  }

  isForUs({ targetSystem, targetComponent }: Target): boolean {
    return (
      [0, this.own.systemId].includes(targetSystem) && [0, this.own.componentId].includes(targetComponent)
    );
  }

  receive(message: MavLinkData): void {
    for (const waiter of this.waiters) waiter(message);
  }

  close(): void {
    this.isClosed = true;
    for (const waiter of this.waiters) waiter(undefined);
  }

  /** The next message that `matches`, or undefined after `timeoutMs`. Rejects once aborted or closed. */
  async next<T extends MavLinkData>(
    matches: (message: MavLinkData) => message is T,
    timeoutMs: number,
    signal?: AbortSignal,
  ): Promise<T | undefined> {
    this.throwIfOver(signal);
    const found = await new Promise<T | undefined>((resolve) => {
      const waiter = (message?: MavLinkData): void => {
        if (message !== undefined && !matches(message)) return;
        clearTimeout(timer);
        this.waiters.delete(waiter);
        resolve(message);
      };
      const timer = setTimeout(waiter, timeoutMs);
      this.waiters.add(waiter);
    });
    this.throwIfOver(signal);
    return found;
  }

  /** Sends a command once. Resolves with the final result, or undefined if none came. */
  async attempt(
    command: common.MavCmd,
    parameters: readonly number[],
    confirmation: number,
    signal?: AbortSignal,
  ): Promise<common.MavResult | undefined> {
    this.throwIfOver(signal);
    this.send(
      createMessage(common.CommandLong, {
        ...this.target,
        command,
        confirmation,
        ...Object.fromEntries(parameters.map((value, index) => [`_param${index + 1}`, value])),
      }),
    );
    const isAnswer = (message: MavLinkData): message is common.CommandAck =>
      message instanceof common.CommandAck && message.command === command && this.isForUs(message);
    let answer = await this.next(isAnswer, REPLY_MS, signal);
    while (answer?.result === common.MavResult.IN_PROGRESS) {
      answer = await this.next(isAnswer, IN_PROGRESS_MS, signal);
    }
    return answer?.result;
  }

  /** Repeats a command until it is answered, and throws unless it was accepted. */
  async command(command: common.MavCmd, parameters: readonly number[], signal?: AbortSignal): Promise<void> {
    let result: common.MavResult | undefined;
    for (let confirmation = 0; confirmation < ATTEMPTS && result === undefined; confirmation++) {
      result = await this.attempt(command, parameters, confirmation, signal);
    }
    if (result === common.MavResult.ACCEPTED) return;
    const message = `${common.MavCmd[command]} ${describeResult(result)}`;
    throw result === undefined ? new AutopilotError(message) : new RefusalError(message);
  }

  /** Neither autopilot answers for a name that it does not have. */
  async parameter(name: string): Promise<common.ParamValue | undefined> {
    const isAnswer = (message: MavLinkData): message is common.ParamValue =>
      message instanceof common.ParamValue && message.paramId === name;
    const question = createMessage(common.ParamRequestRead, {
      ...this.target,
      paramId: name,
      paramIndex: -1,
    });
    return this.ask(question, isAnswer);
  }

  /** Repeats a message until it is answered. Undefined if it never is. */
  async ask<T extends MavLinkData>(
    question: MavLinkData,
    isAnswer: (message: MavLinkData) => message is T,
    signal?: AbortSignal,
  ): Promise<T | undefined> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      this.send(question);
      const answer = await this.next(isAnswer, REPLY_MS, signal);
      if (answer !== undefined) return answer;
    }
    return undefined;
  }

  private throwIfOver(signal: AbortSignal | undefined): void {
    signal?.throwIfAborted();
    if (this.isClosed) throw new AutopilotError("the link is closed");
  }
}

export function describeResult(result: common.MavResult | undefined): string {
  return result === undefined ? "got no answer" : `was answered with ${common.MavResult[result] ?? result}`;
}
