/** Text from a file or a peer must not steer the terminal, so each control character but the line end becomes "?". */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "?");
}
