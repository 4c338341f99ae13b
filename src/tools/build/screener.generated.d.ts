/** The style and the scripts of src/pages/screener, as `npm run generate` bundles them. Only one script has the engines. */
export const style: string;
export const scripts: { interpreter: string; engine: string };
