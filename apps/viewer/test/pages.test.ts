import { checkProperty } from "@goshawk/testing";
import fc from "fast-check";
import { campaignPage, flightPage, livePage } from "../src/index.ts";
import { newBuilder, NO_ASSETS } from "./records.ts";

function flight(outcome: string, distance: number, text = "text", offset = 0) {
  const [start, goal] = [
    [offset, offset, 1],
    [offset + 50, offset + 25, 1],
  ] as const;
  const numbers = { distance, flightTime: distance / 4, minClearance: 0.5, replanMs: { p99: 3 } };
  const summary = { outcome, reason: text, ...numbers, mission: { start, goal } };
  return { id: text, world: text, seed: 1, summary, path: [start, goal], command: text, report: text };
}

function campaign(flights: ReturnType<typeof flight>[], text = "text") {
  return campaignPage(
    { title: text, groups: [{ label: text, successInterval: [0.3, 0.95], flights }] },
    NO_ASSETS,
  );
}

test("VIEW-5: no text changes the markup of a page", () => {
  const pages = (text: string) => {
    const builder = newBuilder(text);
    builder.add({ kind: "outcome", time: 0, outcome: text, reason: text });
    const failed = campaign([flight(`not ${text}`, 5, text)], text);
    return flightPage(builder.replay, NO_ASSETS) + livePage(text, NO_ASSETS) + failed;
  };
  const skeleton = (html: string) => html.match(/<\/?\w*|[>"']|&(?!#\d+;)/g);
  const pieces = fc.constantFrom("</script>", "<b>", '"', "'", "&lt;", "<!--", "$&", "javascript:", "é", " ");
  checkProperty(
    fc.string({ unit: pieces, minLength: 1 }),
    (text, reach) => {
      expect(skeleton(pages(text))).toEqual(skeleton(pages("plain")));
      reach("a tag and a quote", text.includes("<") && text.includes('"'));
    },
    { runs: 50, reach: { "a tag and a quote": 0.1 } },
  );
});

test("the campaign's table counts only reached flights in its distances", () => {
  const page = campaign([
    flight("reached", 70),
    flight("reached", 80),
    flight("reached", 90),
    flight("collided", 5),
  ]);
  const cells = [...page.matchAll(/<td>(.*?)<\/td>/g)].map((match) => match[1]);
  expect(cells).toEqual([
    "3 of 4",
    "30.0–95.0%",
    "80.0",
    "10.0",
    "70.0",
    "90.0",
    "20.0",
    "0.50",
    "1 collided",
  ]);
  expect(page.match(/<polyline/g)).toHaveLength(4);
  expect(page.match(/<pre>/g)).toHaveLength(1);
});

test("the plan view has north up and one scale, wherever the world lies", () => {
  const points = (offset: number) =>
    /points="(.*?)"/.exec(campaign([flight("reached", 70, "text", offset)]))![1];
  const [x0, y0, x1, y1] = points(0).split(" ").map(Number);
  expect((y0 - y1) / (x1 - x0)).toBeCloseTo(0.5, 2);
  expect(points(5e6)).toBe(points(0));
});

test.each([[[]], [[flight("stalled", 0)]], [[flight("reached", 70)]]])(
  "few flights draw no NaN (%#)",
  (flights) => {
    expect(campaign(flights)).not.toMatch(/NaN|Infinity|undefined/);
  },
);

test("a group of several worlds has a row for each", () => {
  const part = (label: string, flights: ReturnType<typeof flight>[]) => ({
    label,
    flights,
    successInterval: [0, 1] as const,
  });
  const [near, far] = [flight("reached", 10), flight("reached", 30)];
  const groups = [{ ...part("both", [near, far]), worlds: [part("near", [near]), part("far", [far])] }];
  const rows = [
    ...campaignPage({ title: "", groups }, NO_ASSETS).matchAll(/(\w+)<\/th><td>.*?%<\/td><td>([\d.]+)/g),
  ];
  expect(rows.map(([, label, mean]) => `${label} ${mean}`)).toEqual(["both 20.0", "near 10.0", "far 30.0"]);
});
