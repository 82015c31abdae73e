import { replaceFile } from "@goshawk/input";
import { campaignPage, flightPage, readPageAssets, type Campaign, type Replay } from "@goshawk/viewer";

export function writeFlightPage(path: string, replay: Replay): void {
  replaceFile(path, flightPage(replay, readPageAssets()));
}

export function writeCampaignPage(path: string, campaign: Campaign): void {
  replaceFile(path, campaignPage(campaign, readPageAssets()));
}
