// Text as a terminal would show it, as far as a log needs: colours and bold are kept, and other sequences dropped.
import {h} from "./dom.js";

const SEQUENCE = /\x1b(?:\[([0-?]*)[ -/]*([@-~])|\][^\x07\x1b\n]*(?:\x07|\x1b\\)|[()][0-9A-Z])/g;

/** Of a line that was redrawn, such as a progress bar, the last version. */
const settled = (line) => line.split("\r").findLast(Boolean) ?? "";

export function styled(raw) {
  const text = raw.includes("\r") ? raw.split("\n").map(settled).join("\n") : raw;
  const parts = [];
  let style = {};
  let from = 0;
  const add = (to) => {
    const piece = text.slice(from, to);
    if (piece) parts.push(style.colour || style.weight ? h("span", {class: [style.colour, style.weight]}, piece) : piece);
  };
  for (const match of text.matchAll(SEQUENCE)) {
    add(match.index);
    from = match.index + match[0].length;
    if (match[2] === "m") style = restyled(style, match[1].split(";").map(Number));
  }
  add(text.length);
  return parts;
}

function restyled({colour, weight}, codes) {
  while (codes.length > 0) {
    const code = codes.shift();
    if (code === 0 || code === 39 || code === 38) colour = undefined;
    if (code === 0 || code === 22) weight = undefined;
    if (code === 1 || code === 2) weight = code === 1 ? "bold" : "dim";
    if ((code >= 30 && code <= 37) || (code >= 90 && code <= 97)) colour = `ansi-${code % 10}`;
    if (code === 38 || code === 48) codes.splice(0, codes[0] === 5 ? 2 : 4);
  }
  return {colour, weight};
}
