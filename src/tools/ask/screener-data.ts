import type { Model } from "../../language/model/model.js";

/** What a screener's page is given. */
export interface ScreenerData {
  title: string;
  description?: string;
  decisions: { name: string; description?: string }[];
  rules: Model;
}
