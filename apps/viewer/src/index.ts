export type { Campaign } from "./campaign/campaign.ts";
export { campaignPage } from "./campaign/page.ts";
export { flightPage, livePage } from "./flight-page.ts";
export type { PageAssets } from "./html.ts";
export { ReplayBuilder } from "./replay/builder.ts";
export { emptyReplay } from "./replay/empty-replay.ts";
export type { Replay } from "./replay/replay.ts";
export { simplifyWorld } from "./replay/simplify-world.ts";
