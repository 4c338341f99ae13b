import type { MachineModel, StateModel } from "../../language/model/model.js";
import { obtain } from "../../language/values/maps.js";
import { type Move, movesFrom, movesOf, parentOf } from "../describe/machines.js";
import { pathOf } from "../describe/text.js";
import { actionTexts, causeText } from "../describe/wording.js";
import type { Box, Drawing, Group, Style } from "./drawing.js";

const STATE: Style = { shape: "rounded", fill: "#ffeff7" };
const ANY_STATE: Style = { shape: "box", fill: "#ffffff" };

function moveTexts(move: Move): string[] {
  const { from, when, actions, names } = move;
  // The first transition that applies is taken, so they are numbered. A time-out is not among them.
  const place = from.on.length > 1 ? from.on.findIndex(({ at }) => at === move.at) + 1 : 0;
  const isFallback = place > 1 && when.kind === "constant" && when.holds;
  const cause = when.label ?? (isFallback ? "otherwise" : causeText(move));
  return [place ? `(${place}) ${cause}` : cause, ...actionTexts(actions, names).map((text) => `/ ${text}`)];
}

/** What happens inside a state: its entry actions, and the transitions that stay. */
function innerTexts(state: StateModel): string[] {
  return [
    ...actionTexts(state.entry, []).map((text) => `entry / ${text}`),
    ...movesFrom(state).flatMap((move) => (move.to === undefined ? moveTexts(move).join(" ") : [])),
  ];
}

/** Draws a state diagram, and gives the frame around it. */
export function drawMachine(machine: MachineModel, drawing: Drawing): Group {
  const { name, key, initial, states } = machine;
  const top = drawing.group(`machine ${name}${key ? `, by ${pathOf(key) || "event"}` : ""}`);
  const groups = new Map([["", top]]);
  const boxes = new Map<string, Box>();
  const entranceOf = (path: string): Box => groups.get(path)?.start ?? (boxes.get(path) as Box);

  /** Labelled arrows from a frame are laid out badly in every format, so a box in the frame stands for it. */
  function boxOf(state: StateModel): Box {
    return obtain(boxes, state.path, () => {
      const own = groups.get(state.path);
      const title = state.path.split(".").at(-1) as string;
      const box = drawing.box(own ? ANY_STATE : STATE, own ? `anywhere in ${title}` : title, ...innerTexts(state));
      box.parent = own ?? groups.get(parentOf(state.path));
      return box;
    });
  }

  for (const state of states) {
    const { path } = state;
    if (state.initial !== undefined)
      groups.set(path, drawing.group(path.split(".").at(-1) as string, groups.get(parentOf(path))));
    if (state.initial === undefined || innerTexts(state).length) boxOf(state);
  }
  for (const { path, initial: first } of [{ path: "", initial }, ...states]) {
    if (first !== undefined) drawing.arrow((groups.get(path) as Group).start, entranceOf(first));
  }
  for (const move of movesOf(machine)) {
    const { from, to } = move;
    if (to === undefined) continue;
    drawing.arrow(boxOf(from), entranceOf(to), { label: moveTexts(move) });
  }
  return top;
}
