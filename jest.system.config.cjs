// Tests that need Debian packages, real time or whole processes.
module.exports = {
  ...require("./jest.config.cjs"),
  testMatch: ["<rootDir>/{packages,apps,tools}/*/system-test/**/*.test.ts"],
  modulePathIgnorePatterns: ["/dist/", "<rootDir>/.nx/"],
  setupFilesAfterEnv: ["<rootDir>/jest.system.setup.cjs"],
  testTimeout: 300_000,
};
