import { atMostBytes } from "../support/report.mjs";

export const about = "Minified and gzipped.";
export const targets = [
  atMostBytes("app", 30 * 1024, "an app that uses `compile`"),
  atMostBytes("built", 2 * 1024, "a built module of one tree"),
];

async function sizeOf(name) {
  const { measureSizes } = await import("../../scripts/check-size.mjs");
  return { bytes: (await measureSizes())[name] };
}

export const contenders = { app: () => sizeOf("app"), built: () => sizeOf("built") };
