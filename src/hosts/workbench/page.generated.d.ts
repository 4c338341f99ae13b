/** The style and the script of src/pages/workbench, as `npm run generate` bundles them. */
export const style: string;
export const script: string;
