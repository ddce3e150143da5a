// One visit: how it went, what it wrote, and what is inside it.
import {Fragment} from "preact";
import {useState} from "preact/hooks";
import {runPath} from "./api.js";
import {Definition, pairs} from "./definition.js";
import {Diff, worktreeAround} from "./diff.js";
import {h} from "./dom.js";
import {useVisitEvents} from "./follow.js";
import {absolute, count, dollars, duration, plural} from "./format.js";
import {icon} from "./icons.js";
import {useNow} from "./loading.js";
import {Output} from "./output.js";
import {Tabs, Time, awaiting, badge, facts, iconButton, notice} from "./parts.js";
import {attemptsOf, isLive, pendingRetry, statusOf} from "./progress.js";
import {hasStory, retries, story} from "./story.js";

const MAX_LISTED = 200;
const STORY_TITLES = {approval: "Question", wait: "Signal"};

/** `others` are the visits of the same state that count, with this one. `actions` are buttons for its header. */
export function Step({id, run, visit, details, others, seq, resumes, actions, onSelect}) {
  const events = useVisitEvents(id, visit, seq);
  const [wanted, setTab] = useState();
  const status = statusOf(visit, run.status);
  const now = useNow(isLive(status) ? 500 : 0);
  const isItem = visit.type === "item";
  const worktree = worktreeAround(run, visit.path);
  const tabs = [
    (visit.type === "agent" || hasStory(events.data ?? [])) && ["story", STORY_TITLES[visit.type] ?? "Conversation"],
    visit.children.length > 0 && ["inside", "Steps inside"],
    isItem ? ["result", "Result"] : ["output", "Output"],
    visit.retries.length > 0 && ["retries", "Retries"],
    worktree && ["changes", "Diff"],
    !visit.called && !isItem && ["definition", "Definition"],
  ].filter(Boolean);
  const tab = tabs.some(([name]) => name === wanted) ? wanted : tabs[0][0];
  const place = others.indexOf(visit);
  const item = details.itemOf(visit);
  const command = details.commandOf(visit);
  const warnings = [...details.hookFailuresOf(visit), ...events.data?.filter((event) => event.kind === "step.warning") ?? []];

  function content() {
    if (tab === "definition") {
      const hint = resumes > 0 ? "As the run pinned it at its latest resume. An earlier visit may have had other keys." : "As the run pinned it at its start.";
      return h(".scrolls", h(Definition, {path: `${runPath(id)}/definition`, version: resumes, state: visit.name, hint}));
    }
    if (tab === "inside") return inside(visit.children, details, run.status, onSelect);
    if (tab === "retries") return retries(visit);
    if (tab === "changes") return h(Diff, {id, path: worktree.path});
    if (!events.data) return awaiting(events);
    if (tab === "result") return result(events.data.at(-1));
    return tab === "story" ? story(events.data, status) : h(Output, {id, visit, events: events.data, live: isLive(status)});
  }

  return h(Fragment,
    h("header",
      h("h2", icon(visit.type), h("span", {title: visit.path}, isItem ? `${visit.name}, item ${count(visit.index + 1)}` : visit.name), badge(status)),
      h(".actions",
        others.length > 1 && h(".laps",
          iconButton("chevron", "Previous visit", () => onSelect(others.at(place - 1))),
          `${count(place + 1)} of ${count(others.length)}`,
          iconButton("chevron", "Next visit", () => onSelect(others[(place + 1) % others.length]))),
        actions)),
    facts([
      ["Visit", visit.path !== visit.name && h("code", visit.path)],
      [item?.noun ?? "Item", item && `${count(item.number)}${item.total ? ` of ${count(item.total)}` : ""}`],
      ...factsOf(visit, status, details.spentBy(visit), now, events.data?.at(-1)),
    ]),
    (item?.value !== undefined || command) && h("dl.pairs.given",
      item?.value !== undefined && [h("dt", "Value"), h("dd", h("pre", item.value))],
      command && [h("dt", "Command"), h("dd", h("pre", command))]),
    visit.kept && notice("cancelled", "It did not run here: the rerun kept it from the earlier run."),
    visit.superseded && notice("cancelled", "A resume has taken this visit back."),
    visit.earlierFailure && notice("cancelled", h("p.text", `A resume has reopened this visit, which had failed: ${visit.earlierFailure}`)),
    status === "failed" && visit.error && notice("failed", h("p.text", visit.error)),
    warnings.length > 0 && notice("waiting", warnings.map((warning) => h("p.text", warning.text))),
    h(Tabs, {label: "Detail", tabs, value: tab, onChange: setTab}),
    content());
}

function factsOf(visit, status, {tokens, cost, calls}, now, lastEvent) {
  const retry = isLive(status) && pendingRetry(visit);
  return [
    ["Type", visit.type !== "item" && visit.type],
    ["Time", status === "interrupted" ? timeCutShort(visit, lastEvent) : (visit.end || isLive(status)) && duration((visit.end ?? now) - visit.start)],
    ["Exit code", visit.type === "step" && visit.end && visit.exitCode !== undefined && `${visit.exitCode}`],
    ["Attempts", visit.retries.length && `${attemptsOf(visit)}`],
    ["Next attempt", retry && [h(Time, {at: retry.due}), ` (${absolute(retry.due)})`]],
    ["Provider", visit.provider],
    ["Model", visit.model],
    ["Calls", calls > 1 && count(calls)],
    ["Tokens", (tokens > 0 || (tokens === 0 && !isLive(status))) && count(tokens)],
    ["Cost", cost && dollars(cost)],
    ["Branch", visit.branch && h("code", visit.branch)],
    ["Next", visit.next],
  ];
}

/** Its process died after its last event, and before the resume if there has been one. */
function timeCutShort(visit, lastEvent) {
  const least = duration((visit.end ?? (lastEvent ? Date.parse(lastEvent.timestamp) : visit.start)) - visit.start);
  return `cut short after ${visit.goneBy ? `${least} to ${duration(visit.goneBy - visit.start)}` : `${least} or more`}`;
}

const result = (end) => h(".body.scrolls", end?.result === undefined ? h("p.hint", "It has no result.") : pairs({result: end.result}));

const inside = (children, details, runStatus, onSelect) =>
  h("ul.scrolls.inside",
    children.length > MAX_LISTED && h("li.hint", `These are the last ${MAX_LISTED} of ${plural(children.length, "step")}. The timeline has them all.`),
    children.slice(-MAX_LISTED).map((child) => {
      const item = (child.round || child.type === "item") && details.itemOf(child);
      return h("li", {key: child.seq, class: child.superseded && "superseded"}, h("button.quiet", {onClick: () => onSelect(child)},
        h("span", h("span.label", child.name), item && h("span.tag", `${item.noun.toLowerCase()} ${item.number}`), item?.value && h("code", ` ${item.value.slice(0, 80)}`)),
        badge(statusOf(child, runStatus))));
    }));
