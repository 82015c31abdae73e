// Each project runs this with its own folder as rootDir.
module.exports = {
  testMatch: ["<rootDir>/test/**/*.test.ts"],
  // It ships only as an ES module.
  transformIgnorePatterns: ["/node_modules/(?!flatqueue/)"],
  transform: {
    "\\.[jt]s$": [
      require.resolve("@swc/jest"),
      { jsc: { target: "es2022", parser: { syntax: "typescript" } }, module: { type: "commonjs" } },
    ],
  },
  // Without this, every lookup of a global crosses the sandbox and numeric loops run 200 times slower.
  sandboxInjectedGlobals: ["Math", "Infinity"],
  testTimeout: 120_000 * Number(process.env.PROPERTY_SCALE ?? 1),
};
