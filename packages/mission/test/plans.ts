/** Writes missions as QGroundControl and Mission Planner do. Nothing here uses the package. */

export interface Drawn {
  command: number;
  frame?: number;
  /** Seven, or fewer for zeros. */
  params?: (number | null)[];
  autoContinue?: boolean;
}

export const ZURICH = [47.397742, 8.545594, 489.4];
export const CANBERRA = [-35.363261, 149.16523, 584];

/** Latitude and longitude, to 0.2% of the way. */
export function near([latitude, longitude]: number[], east: number, north: number) {
  const degree = 111_250;
  const place = [latitude + north / degree, longitude + east / degree / Math.cos((latitude * Math.PI) / 180)];
  return place.map((degrees) => Number(degrees.toFixed(7)));
}

export function simpleItem({ command, frame = 3, params = [], autoContinue = true }: Drawn, index: number) {
  const all = Array.from({ length: 7 }, (_, at) => (at < params.length ? params[at] : 0));
  return { autoContinue, command, doJumpId: index + 1, frame, params: all, type: "SimpleItem" };
}

export function plan(home: number[], items: Drawn[], geoFence: object = {}, firmwareType = 12) {
  return {
    fileType: "Plan",
    geoFence: { circles: [], polygons: [], version: 2, ...geoFence },
    groundStation: "QGroundControl",
    mission: {
      ...{ cruiseSpeed: 15, firmwareType, hoverSpeed: 5, vehicleType: 2, version: 2 },
      items: items.map(simpleItem),
      plannedHomePosition: home,
    },
    rallyPoints: { points: [], version: 2 },
    version: 1,
  };
}

export function waypointList(home: number[], items: Drawn[]) {
  const rows = [{ command: 16, frame: 0, params: [0, 0, 0, 0, ...home] }, ...items]
    .map(simpleItem)
    .map(({ command, frame, params, autoContinue }, index) =>
      [
        index,
        +(index === 0),
        frame,
        command,
        ...params.map((value) => (value ?? 0).toFixed(8)),
        +autoContinue,
      ].join("\t"),
    );
  return ["QGC WPL 110", ...rows, ""].join("\n");
}

/** Trees as x, y and radius. The first hides waypoint 3 from the start, and the second waypoint 6 from waypoint 5. */
export const TREES = [
  [4, 0, 0.5],
  [6, 7, 0.5],
];

/** Five waypoints inside a fence that shuts one way round each tree, with a circle to keep out of on the way home. */
export function tour(home: number[], firmwareType: number) {
  const at = (east: number, north: number, up: number, hold = 0) => ({
    command: 16,
    params: [hold, 0, 0, null, ...near(home, east, north), up],
  });
  const items = [
    { command: 22, params: [0, 0, 0, null, 0, 0, 2.5] },
    { command: 178, frame: 2, params: [1, 2, -1] },
    at(8, 0, 2.5),
    at(11, 3, 3, 2),
    at(10, 7, 3),
    at(2, 7, 2.5),
    { ...at(0, 8, home[2] + 2.5), frame: 0 },
    { command: 20, frame: 2 },
  ];
  const corners = [
    [-4.5, -1.8],
    [-4.5, 10],
    [13.5, 10],
    [13.5, -1.8],
  ];
  return plan(
    home,
    items,
    {
      polygons: [
        { inclusion: true, polygon: corners.map(([east, north]) => near(home, east, north)), version: 1 },
      ],
      circles: [{ inclusion: false, circle: { center: near(home, 0.3, 4), radius: 1 }, version: 1 }],
    },
    firmwareType,
  );
}
