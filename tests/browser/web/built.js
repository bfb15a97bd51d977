// Where `scripts/package web` leaves what it makes.

import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const folder = resolve(process.env.CARGO_TARGET_DIR ?? "target", "packages/ismn-web");

export const PAGE = pathToFileURL(join(folder, "ismn.html")).href;
export const TARBALL = join(
  folder,
  readdirSync(folder).find((name) => name.endsWith(".tgz")),
);
