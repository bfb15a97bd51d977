// wasm-bindgen writes reader.js from src/web/mod.rs. What index.d.ts lacks is not part of the API.

import type { Pixels } from "./index.js";

export { check, Follower, readPrinted, scan } from "./index.js";

export default function load(options: { module_or_path: unknown }): Promise<unknown>;

/** A message that is not yet in any language. */
export interface Message {
  code: string;
  values: Record<string, string | number>;
}

export interface Named {
  ean: string;
  is_ismn: boolean;
  /** An ISMN with its hyphens, and any other number with its kind. */
  name: string;
}

export interface Judgement {
  /** The picture's ISMN, if there is no question about it. */
  settled: Named | null;
  /** Or else its barcodes and its printed ISMNs, for a person to confirm. */
  barcodes: Named[];
  printed: Named[];
  problems: Message[];
}

export function readTyped(text: string): { number: Named } | { problem: Message };
export function scanAtEnd(text: string): string | undefined;
export function judge(image: Pixels): Judgement;
export function fingerprint(bytes: Uint8Array): string;
export function listAsCsv(counts: string, location: string, separator: string): string;
