export { BitGrid, type Cell } from "./bit-grid.ts";
export { JumpPointSearch, type SearchOptions, type SearchResult } from "./search.ts";
