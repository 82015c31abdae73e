import { replaceFile } from "@goshawk/input";
import { campaignPage, flightPage, type Campaign, type PageAssets, type Replay } from "@goshawk/viewer";
import { readFileSync } from "node:fs";

/** The build puts them beside the program. */
export function readPageAssets(): PageAssets {
  const read = (name: string): string => readFileSync(new URL(name, import.meta.url), "utf8");
  return { script: read("page.js"), style: read("page.css") };
}

export function writeFlightPage(path: string, replay: Replay): void {
  replaceFile(path, flightPage(replay, readPageAssets()));
}

export function writeCampaignPage(path: string, campaign: Campaign): void {
  replaceFile(path, campaignPage(campaign, readPageAssets()));
}
