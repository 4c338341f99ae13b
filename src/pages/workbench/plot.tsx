import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import type { Point } from "../../tools/workbench/types.js";
import { wordsFor } from "../shared/words.js";

const HEIGHT = 220;

/** The vertical axis, which both charts share. Answers that are not all numbers are its `labels`, at 0, 1 and so on. */
export interface Axis {
  range: [number, number];
  labels?: string[];
}

export function axisFor(points: Point[]): Axis {
  const values = points.flatMap(({ y }) => y ?? []);
  if (values.length && values.every((y) => typeof y === "number" || y === "none") && values.some((y) => y !== "none")) {
    const numbers = values.filter((y) => typeof y === "number");
    return { range: uPlot.rangeNum(Math.min(...numbers), Math.max(...numbers), 0.1, true) as Axis["range"] };
  }
  const labels = [...new Set(values.map(wordsFor))].sort();
  return { range: [-0.5, Math.max(labels.length, 1) - 0.5], labels };
}

interface PlotProps {
  points: Point[];
  axis: Axis;
  names: [x: string, y: string];
  /** The input as it is now. */
  mark: unknown;
  isFaint: boolean;
}

function optionsFor({ axis: { range, labels }, names, mark, isFaint }: PlotProps, element: HTMLElement): uPlot.Options {
  const colour = (name: string): string => getComputedStyle(element).getPropertyValue(name);
  const look = { stroke: colour("--quiet"), grid: { stroke: colour("--line"), width: 1 }, ticks: { show: false } };
  const told = (_: uPlot, value: number | null): string => (value === null ? "" : wordsFor(value));
  function drawMark(plot: uPlot): void {
    if (typeof mark !== "number") return;
    const [{ ctx, bbox }, x] = [plot, plot.valToPos(mark, "x", true)];
    if (x < bbox.left || x > bbox.left + bbox.width) return;
    ctx.fillStyle = colour("--edge");
    ctx.fillRect(x, bbox.top, devicePixelRatio, bbox.height);
  }
  return {
    width: element.clientWidth,
    height: HEIGHT,
    cursor: { y: false, drag: { x: false } },
    scales: { x: { time: false }, y: { range } },
    axes: [
      { ...look, size: 32, space: 70 },
      {
        ...look,
        size: labels ? 90 : 60,
        ...(labels && { splits: [...labels.keys()], values: () => labels.map((label) => label.slice(0, 12)) }),
      },
    ],
    series: [
      { label: names[0], value: told },
      {
        label: names[1],
        value: labels ? (_, value) => labels[value] ?? "" : told,
        stroke: colour(isFaint ? "--quiet" : "--accent"),
        width: 2,
        points: { show: false },
        ...(labels && { paths: uPlot.paths.stepped?.({ align: 1 }) }),
      },
    ],
    hooks: { draw: [drawMark] },
  };
}

export function Plot(props: PlotProps): JSX.Element {
  const { points, axis, names } = props;
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const element = holder.current as HTMLDivElement;
    const heightOf = ({ y }: Point): number | null =>
      y === undefined ? null : axis.labels ? axis.labels.indexOf(wordsFor(y)) : typeof y === "number" ? y : null;
    const data: uPlot.AlignedData = [points.map(({ x }) => x), points.map(heightOf)];
    let plot = new uPlot(optionsFor(props, element), data, element);
    const redraw = (): void => {
      plot.destroy();
      plot = new uPlot(optionsFor(props, element), data, element);
    };
    const scheme = matchMedia("(prefers-color-scheme: dark)");
    const sizes = new ResizeObserver(() => plot.setSize({ width: element.clientWidth, height: HEIGHT }));
    scheme.addEventListener("change", redraw);
    sizes.observe(element);
    return () => {
      scheme.removeEventListener("change", redraw);
      sizes.disconnect();
      plot.destroy();
    };
  }, [points]);
  return (
    <div
      ref={holder}
      class="plot"
      role="img"
      aria-label={`A chart of ${names[1]} against ${names[0]}. Its jumps are listed below.`}
    />
  );
}
