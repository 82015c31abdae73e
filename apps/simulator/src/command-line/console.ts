import { printable } from "@goshawk/input";

export function print(text: string): void {
  console.log(printable(text));
}

export function printWarning(message: string): void {
  console.error(`warning: ${printable(message)}`);
}
