import { until } from "../src/clock/clock.ts";

test("a wait ends when its time is up", async () => {
  expect(await until(() => false, 0.03)).toBe(false);
});

test("time for which the process is suspended does not use up a wait", async () => {
  let now = performance.now();
  const clock = jest.spyOn(performance, "now").mockImplementation(() => (now += 3_600_000));
  let polls = 0;
  const cameTrue = await until(() => ++polls > 3, 8).finally(() => clock.mockRestore());
  expect(cameTrue).toBe(true);
});
