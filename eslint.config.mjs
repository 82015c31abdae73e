import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import { builtinModules } from "node:module";
import tseslint from "typescript-eslint";

// A package may import only those listed before it.
const portable = [
  "geometry",
  "kd-tree",
  "qp",
  "voxel-map",
  "jps",
  "primitives",
  "cost",
  "tracker",
  "collision",
  "planner",
  "navigator",
  "tracking",
];
const layers = [
  ...portable,
  "input",
  "config",
  "mission",
  "world",
  "sensors",
  "vehicle",
  "mavlink",
  "ros",
  "flight-log",
];
const apps = ["viewer", "simulator", "agent"];
const tools = ["bench", "packaging", "testing", "workspace"];

const throughTheDoor = {
  regex: "^(@goshawk/[^/]+/src|(\\.\\./)+(packages|apps|tools|[^/.]+/src)/)",
  message: "Import another project by its name.",
};

// `no-restricted-imports` sees only declarations, not `import("…")` as a value or as a type.
function onDemand({ regex, message }) {
  const pattern = regex.replaceAll("/", "\\x2F");
  return { selector: `:matches(ImportExpression, TSImportType)[source.value=/${pattern}/]`, message };
}

function boundary(folder, name, forbidden) {
  const patterns = [
    throughTheDoor,
    {
      regex: `^@goshawk/(${[...forbidden, ...tools].join("|")})(/|$)`,
      message: "Imports point up the table in specs/README.md, never down.",
    },
  ];
  if (portable.includes(name)) {
    patterns.push({
      regex: `^(node:|(${builtinModules.join("|")})$)`,
      message: "This package also runs in a browser.",
    });
  }
  return {
    files: [`${folder}/${name}/src/**/*.ts`],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-syntax": ["error", ...patterns.map(onDemand)],
      "no-restricted-globals": [
        "error",
        ...(portable.includes(name) ? ["process", "Buffer", "Date", "performance"] : []),
      ],
    },
  };
}

export default defineConfig(
  { ignores: ["**/dist/", ".nx/", "out/"] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ["**/src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/explicit-module-boundary-types": "error",
    },
  },
  { files: ["**/{test,system-test}/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  {
    files: ["**/*.cjs"],
    languageOptions: { sourceType: "commonjs", globals: { process: "readonly" } },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  layers.map((name, index) => boundary("packages", name, [...layers.slice(index + 1), ...apps])),
  apps.map((name, index) => boundary("apps", name, apps.slice(index + 1))),
);
