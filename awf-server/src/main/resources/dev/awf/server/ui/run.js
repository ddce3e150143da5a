// One run: how it stands, what it asks, and what can be done to it.
import {useEffect, useMemo, useState} from "preact/hooks";
import {Cancel, Rerun, Resume, Signal, rerun, useDialog, useRequestKey} from "./actions.js";
import {get, runPath} from "./api.js";
import {h} from "./dom.js";
import {useDetails, useRun} from "./follow.js";
import {absolute, count, dollars, runTime, sentence, shortId} from "./format.js";
import {MAX_STATES} from "./graph.js";
import {icon} from "./icons.js";
import {hasFailedItem} from "./items.js";
import {useAction, useLoaded, useNow} from "./loading.js";
import {Time, awaiting, badge, empty, facts, notice, useCanRun, useTitle} from "./parts.js";
import {causeWithin, isLive} from "./progress.js";
import {Question, useCards} from "./question.js";
import {ProjectTag} from "./projects.js";
import {runLink, workflowLink} from "./router.js";
import {waitNotices} from "./waits.js";
import {Workspace} from "./workspace.js";

const RESUMABLE = ["failed", "cancelled", "interrupted"];
const DIALOGS = {Cancel, Rerun, Resume, Signal};
const MAX_NOTES = 20;
const MAX_VALUE_CHARS = 60;

export function Run({id, query, onAnswered}) {
  const {record, progress, reload} = useRun(id);
  const run = record.data;
  const details = useDetails(id, progress, run?.tokens_used);
  const cards = useCards(run ? [run] : []);
  const [dialog, setDialog] = useDialog(id);
  const [outcomes, setOutcomes] = useState([]);
  const graph = useGraph(id, progress, dialog.from !== undefined || query.view === "graph");
  const canRun = useCanRun();
  useTitle(run ? `${run.workflow_name} (${run.status})` : "Run");

  const changed = () => [reload, onAnswered].forEach((each) => each());
  const tell = (tone, text) => setOutcomes((before) => [...before, {tone, text, at: Date.now()}]);
  function restart(name, from) {
    graph.reload();
    setDialog({name, from});
  }
  const headers = useRequestKey();
  const rerunNow = useAction((from) => rerun(id, from, {}, {"Idempotency-Key": `${headers["Idempotency-Key"]} ${encodeURIComponent(from)}`}).catch((error) => {
    tell("failed", `No rerun was ${error.status ? "started" : "confirmed"}. ${sentence(error.message)}`);
    if (error.errors?.length) restart("Rerun", from);
  }));

  if (record.error?.status === 404) {
    return empty("search", "There is no such run", "It may have been pruned.", h("a", {href: "#/runs"}, "See all runs"));
  }
  if (!run) return awaiting(record);

  const ended = Boolean(run.completed_at);
  const resumable = RESUMABLE.includes(run.status) || Boolean(run.blocked_reason);
  // Each has its place whether or not it applies, so that none takes another's.
  const opener = (label, picture, possible, look, open) =>
    h("button", {class: possible && look, "aria-disabled": !possible, onClick: () => possible && open()}, icon(picture), label);
  function onDone(tone, text) {
    setDialog();
    tell(tone, text);
    changed();
  }

  return h(".page.run",
    h("header.heading",
      h("h1", h("a.crumb", {href: "#/runs"}, "Runs"),
        graph.data?.workflow ? h("a.workflow", {href: workflowLink(graph.data.workflow)}, run.workflow_name) : h("span.workflow", run.workflow_name),
        h("code", {title: id}, shortId(id)), h(ProjectTag, {path: run.project}), h("span", {role: "status"}, badge(run.status))),
      canRun && h(".actions",
        opener("Resume", "resume", resumable && Boolean(progress), "primary", () => restart("Resume", "")),
        opener("Rerun", "rerun", ended && Boolean(progress), "", () => restart("Rerun", "")),
        opener("Signal", "signal", !ended, "", () => setDialog({name: "Signal"})),
        opener("Cancel run", "stop", !ended, "danger", () => setDialog({name: "Cancel"})))),
    h(Summary, {run, progress}),
    cards.map((card) => h(Question, {...card, onAnswered: changed})),
    outcomes.map(({tone, text, at}) => h(".told", notice(tone, h("p.text", text, " ", h("small", absolute(at)))))),
    notices(run, progress, query, details),
    !progress ? awaiting({}) : h(Workspace, {
      id, run, progress, details, graph, query,
      onResume: canRun && resumable && ((from) => restart("Resume", from)),
      rerunning: canRun && {possible: ended && !rerunNow.busy, start: rerunNow.start},
    }),
    canRun && dialog.name && (progress || dialog.from === undefined) && h(DIALOGS[dialog.name], {
      id, run, progress, graph, from: dialog.from, hasFailures: progress?.maps.some(hasFailedItem),
      onFrom: (from) => setDialog({...dialog, from}), onDone, onClose: () => setDialog(),
    }));
}

/** An error names an item by its path. That becomes a link to the step that failed it, and has the item's value. */
function withItemLinks({error, execution_id: id}, progress, query) {
  return error.split(/(?<=the item )(.+?\[\d+\])(?= failed)/).map((part) => {
    const item = progress?.byPath.get(part);
    if (item?.type !== "item") return part;
    const cause = causeWithin(item);
    const value = item.item.length > MAX_VALUE_CHARS ? `${item.item.slice(0, MAX_VALUE_CHARS)}…` : item.item;
    return h("a", {href: runLink(id, {...query, step: cause.path, at: cause.seq})}, `${part} (${value})`);
  });
}

function notices(run, progress, query, {hookFailures, messages}) {
  const stepLink = (path) => path && [h("a", {href: runLink(run.execution_id, {step: path})}, path), ": "];
  const said = [...new Set(messages.map((message) => message.text))].slice(-MAX_NOTES);
  return [
    run.rerun_of && notice("queued", h("p", "This is a rerun of ", h("a", {href: runLink(run.rerun_of)}, shortId(run.rerun_of)), ".")),
    run.error && run.status === "failed" && notice("failed", h("p.text", withItemLinks(run, progress, query), " ", run.error_code && h("code", run.error_code))),
    (run.result || said.length > 0) && notice("completed", [...said, run.result].filter(Boolean).map((text) => h("p.text", text))),
    run.status === "interrupted" && notice("interrupted", "The process that ran it has stopped. A resume goes on from its last finished step."),
    run.cancelling && !run.completed_at && notice("cancelled", "It has been cancelled, and is cleaning up."),
    hookFailures.length > 0 && notice("interrupted",
      hookFailures.length > MAX_NOTES && h("p", `The last ${MAX_NOTES} of ${count(hookFailures.length)} failed hooks:`),
      hookFailures.slice(-MAX_NOTES).map((note) => h("p.text", stepLink(note.about), note.text))),
    waitNotices(run),
  ];
}

/**
 * It is read again after each resume, as the run's workflow is. Reading one that is too large to draw would only hold up
 * the steps, so that waits until its inputs are `needed`.
 */
function useGraph(id, progress, needed) {
  const tooLarge = useMemo(() => progress?.trail().states.size > MAX_STATES, [progress]);
  const wanted = Boolean(progress) && (!tooLarge || Boolean(needed));
  const graph = useLoaded((signal) => (wanted ? get(`${runPath(id)}/graph`, {}, signal) : null), [wanted]);
  const resumes = progress?.resumes;
  useEffect(() => {
    if (graph.data || graph.error) graph.reload();
  }, [resumes]);
  return graph;
}

function Summary({run, progress}) {
  const now = useNow(isLive(run.status) ? 500 : 0);
  const steps = useMemo(() => progress?.visits.filter((visit) => !visit.superseded && visit.type !== "item").length, [progress?.version]);
  return facts([
    ["Started", h(Time, {at: run.started_at})],
    ["By", run.user === run.trigger ? run.user : `${run.user} (${run.trigger})`],
    ["Time", runTime(run, now)],
    ["Steps", progress && count(steps)],
    ["Tokens", run.tokens_used && count(run.tokens_used)],
    ["Cost", run.cost_usd && dollars(run.cost_usd)],
    ["Key", run.concurrency_key],
    ["Labels", Object.entries(run.labels).map((pair) => pair.join("=")).join(", ")],
  ]);
}
