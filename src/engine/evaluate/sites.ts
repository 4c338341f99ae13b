import { lookInside } from "../../language/values/intake.js";
import type { Fields } from "../../language/values/json.js";
import { obtain } from "../../language/values/maps.js";
import { interned } from "../../language/values/path.js";

// A JavaScript engine keeps a cache for each `object[key]` in the source, which is fast while it sees one key and
// several times slower once it has seen two. So the first keys that a ruleset reads each get a line of their own.

/** An ordinary key, with the line that reads it. */
export interface Site {
  key: string;
  line: number;
}

/** Makes the function that gives each key of one ruleset its site. */
export function siteMaker(): (key: string) => Site {
  const sites = new Map<string, Site>();
  return (key) => obtain(sites, key, () => ({ key: interned(key), line: sites.size }));
}

/** One step along a path. */
export function readAt(value: unknown, site: Site): unknown {
  return typeof value === "object" && value !== null
    ? (propertyAt(value as Fields, site) ?? lookInside(value, site.key))
    : undefined;
}

function propertyAt(object: Fields, { key, line }: Site): unknown {
  // biome-ignore format: the repetition is the point
  switch (line) {
    case 0: return object[key];
    case 1: return object[key];
    case 2: return object[key];
    case 3: return object[key];
    case 4: return object[key];
    case 5: return object[key];
    case 6: return object[key];
    case 7: return object[key];
    case 8: return object[key];
    case 9: return object[key];
    case 10: return object[key];
    case 11: return object[key];
    case 12: return object[key];
    case 13: return object[key];
    case 14: return object[key];
    case 15: return object[key];
    default: return object[key];
  }
}
