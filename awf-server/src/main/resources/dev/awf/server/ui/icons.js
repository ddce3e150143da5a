import {h} from "./dom.js";

const RING = "M3 12a9 9 0 1 0 18 0a9 9 0 1 0-18 0";

/** Strokes on a grid of 24. A status and a step type each have the icon of their name. */
const PATHS = {
  completed: `${RING}M8 12.5l3 3 5-6.5`,
  failed: `${RING}M9 9l6 6M15 9l-6 6`,
  cancelled: `${RING}M6 6l12 12`,
  interrupted: `${RING}M12 7.5v5.5M12 16.5v.01`,
  waiting: `${RING}M10 9v6M14 9v6`,
  queued: `${RING}M12 7v5l3 2`,
  running: "M12 3a9 9 0 1 0 9 9",
  step: "M5 7l5 5-5 5M13 17h6",
  agent: "M11 4l2 6 6 2-6 2-2 6-2-6-6-2 6-2zM19 3v4M17 5h4",
  approval: "M5 8a4 4 0 1 0 8 0a4 4 0 1 0-8 0M2 21c0-4 3-6 7-6h2M14 18l3 3 5-6",
  parallel: "M12 3v6M12 9c0 4-7 3-7 8v4M12 9c0 4 7 3 7 8v4M12 9v12",
  loop: "M4 12v-1a4 4 0 0 1 4-4h12M17 4l3 3-3 3M20 12v1a4 4 0 0 1-4 4H4M7 20l-3-3 3-3",
  code: "M8 7l-5 5 5 5M16 7l5 5-5 5",
  operation: "M13 3L5 14h6l-1 7 8-11h-6z",
  workflow: "M9 3h6v5H9zM3 16h6v5H3zM15 16h6v5h-6zM12 8v4M6 16v-4h12v4",
  runs: "M3 12h4l3-8 4 16 3-8h4",
  spend: "M5 20v-7M12 20V4M19 20V9",
  inbox: "M3 13l3-8h12l3 8v6H3zM3 13h5l1.5 3h5l1.5-3h5",
  play: "M7 4.5v15l12-7.5z",
  stop: "M6 6h12v12H6z",
  resume: "M4 12a8 8 0 1 0 3-6.2L4 8.5M4 4v4.5h4.5",
  warning: "M12 4L2.5 20h19zM12 10v4.5M12 17.3v.01",
  info: `${RING}M12 11v5.5M12 7.7v.01`,
  search: "M4 11a7 7 0 1 0 14 0a7 7 0 1 0-14 0M16 16l5 5",
  theme: `${RING}M12 3v18M12 8h8M12 12h9M12 16h8`,
  book: "M12 6c-2-2-6-2-9-2v14c3 0 7 0 9 2c2-2 6-2 9-2V4c-3 0-7 0-9 2v14",
  leave: "M10 4H5v16h5M10 12h11M17 8l4 4-4 4",
  key: "M3 15a5 5 0 1 0 10 0a5 5 0 1 0-10 0M11.5 11.5L20 3M16 7l3 3",
  download: "M12 4v11M7 11l5 5 5-5M4 20h16",
  chevron: "M9 6l6 6-6 6",
  close: "M6 6l12 12M18 6L6 18",
  rerun: "M20 12a8 8 0 1 1-3-6.2L20 8.5M20 4v4.5h-4.5M10.5 9.5v5l4-2.5z",
  signal: "M21 3L3 10l7 4 4 7zM21 3L10 14",
  item: "M5 5h14v14H5zM9 12h6",
  plus: "M12 5v14M5 12h14",
  minus: "M5 12h14",
  fit: "M4 9V4h5M20 9V4h-5M4 15v5h5M20 15v5h-5",
};
const SAME = {for_each: "loop", while: "loop", map: "parallel", group: "workflow", call_workflow: "workflow", terminal: "stop", wait: "queued"};

export function Icon({name, class: more}) {
  const known = Object.hasOwn(PATHS, name) ? name : SAME[name] ?? "operation";
  return h("svg.icon", {class: [`icon-${known}`, more], viewBox: "0 0 24 24", "aria-hidden": "true"},
    h("path", {d: PATHS[known]}));
}

export const icon = (name, more) => h(Icon, {name, class: more});
