// A visit's output: from its events while they hold all of it, and else from the server, a piece at a time.
import {useLayoutEffect, useMemo, useRef, useState} from "preact/hooks";
import {styled} from "./ansi.js";
import {request, runPath} from "./api.js";
import {h} from "./dom.js";
import {bytes} from "./format.js";
import {icon} from "./icons.js";
import {useAction, useLoaded} from "./loading.js";
import {awaiting, failure} from "./parts.js";

/** As much as a browser lays out without a noticeable wait. */
const PIECE = 100_000;

export function Output({id, visit, events, live}) {
  const {chunks, cut} = useMemo(() => gather(events), [events]);
  // The server's route knows a path's latest visit only.
  if (cut && visit.end !== null && !visit.superseded) return h(Pieces, {id, visit});
  const note = cut && (events.some((event) => event.truncated) && live
    ? "Live output stops after 1 MiB. All of it is here once the step ends."
    : `This is only a part of it.${live ? " All of it is here once the step ends." : ""}`);
  return h(".output",
    note && h(".toolbar", note),
    chunks.length > 0 ? h(Console, {chunks, toEnd: true}) : h("p.console.silent", live ? "No output yet." : "It wrote nothing."));
}

/** The end of what the events hold, as runs of one stream, and whether there is more than that. */
function gather(events) {
  let chunks = [];
  for (const event of events) {
    const last = chunks.at(-1);
    if (event.kind === "step.retrying" && last) chunks.push({stream: "mark", text: `Attempt ${event.attempt}`});
    if (event.kind !== "output") continue;
    if (last?.stream === event.stream) last.text += event.output;
    else chunks.push({stream: event.stream, text: event.output});
  }
  let cut = events.some((event) => event.kind === "output" && event.truncated);
  const end = events.at(-1);
  // A step that is not a process, such as a request or a function, has its output only in its last event.
  if (end?.kind !== "output" && end?.output && !chunks.some((chunk) => chunk.stream === "stdout")) {
    chunks.push({stream: "stdout", text: end.output});
    cut ||= Boolean(end.truncated);
  }
  let room = PIECE;
  const first = chunks.findLastIndex((chunk) => (room -= chunk.text.length) < 0);
  if (first >= 0) {
    chunks = chunks.slice(first);
    chunks[0].text = chunks[0].text.slice(-room);
  }
  return {chunks, cut: cut || first >= 0};
}

/** With `toEnd` it keeps to the end as text comes, until the reader scrolls up. */
function Console({chunks, toEnd}) {
  const box = useRef();
  const sticks = useRef(toEnd);
  const content = useMemo(() => chunks.map(({stream, text}) => h("span", {class: stream}, styled(text))), [chunks]);
  useLayoutEffect(() => {
    if (sticks.current) box.current.scrollTop = box.current.scrollHeight;
  }, [chunks]);
  const onScroll = ({target}) => {
    sticks.current = target.scrollHeight - target.scrollTop - target.clientHeight < 30;
  };
  return h("pre.console", {ref: box, tabindex: 0, role: "group", "aria-label": "Output", onScroll}, content);
}

function Pieces({id, visit}) {
  // A start of null is the last piece.
  const [{stream, start}, setPlace] = useState({stream: "stdout", start: null});
  const fetchOutput = (options) => request(`${runPath(id)}/output`, {query: {path: visit.path, stream}, ...options});
  const piece = useLoaded((signal) => readPiece(fetchOutput, stream, start, signal), [stream, start]);
  const save = useAction(async () => download(await (await fetchOutput()).blob(), `${visit.name}.${stream}.txt`));
  const {from = 0, to = 0, size = 0, chunks} = piece.data ?? {};
  const move = (label, possible, next) =>
    h("button.small", {"aria-disabled": !possible, onClick: () => possible && setPlace({stream, start: next})}, label);

  return h(".output",
    h(".toolbar",
      h("select", {"aria-label": "Stream", value: stream, onChange: (event) => setPlace({stream: event.target.value, start: null})},
        h("option", "stdout"), h("option", "stderr")),
      h("span.range", chunks && `${to < size ? `At ${bytes(from)}` : from ? "The end" : "All"} of ${bytes(size)}`),
      move("Start", from > 0, 0),
      move("Earlier", from > 0, Math.max(0, from - PIECE)),
      move("Later", to < size, to),
      move("End", to < size, null),
      h("button.small", {"aria-disabled": save.busy, onClick: save.start}, icon("download"), "Download")),
    failure(save.error),
    !chunks ? awaiting(piece)
      : size ? h(Console, {key: `${stream} ${start}`, chunks, toEnd: start === null}) : h("p.console.silent", `It wrote nothing to ${stream}.`));
}

/** A character belongs to the piece that holds its first byte, so three bytes more are asked for. */
async function readPiece(fetchOutput, stream, start, signal) {
  let response;
  try {
    response = await fetchOutput({headers: {Range: start === null ? `bytes=-${PIECE}` : `bytes=${start}-${start + PIECE + 2}`}, signal});
  } catch (error) {
    if (error.status === 416) return {chunks: []};
    throw error;
  }
  const data = new Uint8Array(await response.arrayBuffer());
  const [from, , size] = response.headers.get("Content-Range")?.match(/\d+/g).map(Number) ?? [0, 0, data.length];
  const whole = (index) => [0, 1, 2, 3].map((by) => index + by).find((at) => (data[at] & 0xc0) !== 0x80) ?? index;
  const text = new TextDecoder().decode(data.subarray(whole(0), whole(PIECE)));
  return {from, to: Math.min(size, from + PIECE), size, chunks: [{stream, text}]};
}

function download(blob, name) {
  const href = URL.createObjectURL(blob);
  Object.assign(document.createElement("a"), {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
