import { listProjects, readManifest } from "@goshawk/workspace";
import { basename, join } from "node:path";
import { commandsOf } from "./commands.ts";
import { compilePackages } from "./compile.ts";
import { compareReports, writeReports } from "./reports.ts";
import { ROOT } from "./root.ts";
import { signaturesOf } from "./signatures.ts";

const FOLDER = join(ROOT, "tools/packaging/api");

function page(title: string, language: string, body: string): string {
  return `# ${title}\n\nWritten by \`npm run api\`.\n\n\`\`\`${language}\n${body}\n\`\`\`\n`;
}

const reports = new Map<string, string>();
const compiled = compilePackages(ROOT);
for (const { folder, manifest } of listProjects(ROOT, ["packages"])) {
  const signatures = signaturesOf(compiled, `${folder}/src/index.d.ts`);
  reports.set(`${basename(folder)}.md`, page(manifest.name, "ts", signatures));
}
for (const [name, program] of Object.entries(readManifest(ROOT).bin ?? {})) {
  reports.set(`${name}.md`, page(name, "text", await commandsOf(join(ROOT, program))));
}

if (process.argv.includes("--check")) {
  const differences = compareReports(FOLDER, reports);
  if (differences.length > 0) {
    const advice =
      "The public surface differs from tools/packaging/api. If that is meant, run `npm run api`.";
    console.error([...differences, advice].join("\n"));
    process.exitCode = 1;
  }
} else writeReports(FOLDER, reports);
