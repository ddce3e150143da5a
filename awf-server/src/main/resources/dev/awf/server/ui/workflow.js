// One workflow: its graph, problems, schedule and latest runs, and the form that starts it.
import {useRef, useState} from "preact/hooks";
import {get, post, workflowPath} from "./api.js";
import {Definition} from "./definition.js";
import {h} from "./dom.js";
import {InputForm} from "./form.js";
import {absolute, plural, shortId} from "./format.js";
import {Graph} from "./graph.js";
import {icon} from "./icons.js";
import {useLoaded} from "./loading.js";
import {Dialog, Time, awaiting, empty, notice, useCanRun, useTitle} from "./parts.js";
import {OWN} from "./projects.js";
import {go, link, runLink, setQuery} from "./router.js";
import {RunTable} from "./runs.js";
import {useTriggers} from "./workflows.js";

export function Workflow({name, query}) {
  useTitle(name);
  const path = workflowPath(name);
  const check = useLoaded(() => post(`${path}/validate`), [], 2000);
  const graph = useLoaded((signal) => get(`${path}/graph`, {}, signal), [], 2000);
  const all = useLoaded((signal) => get("workflows", {}, signal), []);
  const about = all.data?.workflows.find((each) => each.name === name);
  const runs = useLoaded((signal) => get("executions", {project: OWN, workflow: name, limit: 5}, signal), [], 2000);
  // The form stays while the file is broken or, as some editors save it, gone.
  const inputs = useRef();
  inputs.current = graph.data?.inputs ?? inputs.current;
  const triggers = useTriggers().filter((each) => each.workflow === name);

  if (!all.data && !all.error) return awaiting(all);
  if (check.error?.status === 404 && !inputs.current) {
    return empty("search", "There is no such workflow", `The server has none called ${name}.`, h("a", {href: "#/workflows"}, "See those that it has"));
  }
  return h(".page",
    h("header.heading", h("div",
      h("h1", h("a.crumb", {href: "#/workflows"}, "Workflows"), name, about?.version && h("span.tag", about.version)),
      about?.description && h("p.lead", about.description))),
    h(".columns",
      h(".stack.drawn",
        problems("failed", "problem", check.data?.errors),
        problems("waiting", "warning", check.data?.warnings),
        h("section.card.drawing", {"aria-label": "Graph"}, graph.data
          ? h(Graph, {graph: graph.data, selected: query.state, onSelect: (state) => setQuery({state})})
          : graph.error?.status === 422
            ? empty("warning", "It cannot be drawn or run yet", "Mend the problems above. This page follows the file.")
            : awaiting(graph))),
      h(".stack",
        inputs.current && h(Start, {path, inputs: inputs.current, isBroken: !graph.data}),
        triggers.length > 0 && schedule(triggers),
        h("section.card", h("header", h("h2", "Latest runs"), h("a", {href: link(["runs"], {workflow: name})}, "All runs")),
          !runs.data ? awaiting(runs)
            : runs.data.executions.length ? h(RunTable, {runs: runs.data.executions, brief: true})
              : h("p.body.hint", "It has not run yet.")))),
    query.state && graph.data && h(Dialog, {title: query.state, onClose: () => setQuery({state: ""})},
      h(Definition, {path, state: query.state})));
}

const problems = (tone, noun, texts) =>
  texts?.length > 0 && notice(tone, h("b", plural(texts.length, noun)), h("ul.problems", texts.map((text) => h("li", text))));

const cron = (trigger) => [
  h("li.trigger", icon("queued"), h("code", trigger.cron), h("span.tag", trigger.timezone)),
  trigger.next.slice(0, 3).map((at) => h("li.due", absolute(at), h(Time, {at}))),
];

const webhook = (trigger) => [
  h("li.trigger", icon("operation"), h("code", `POST ${new URL(`.${trigger.path}`, location.href)}`)),
  trigger.signal && h("li.due", `It sends the signal ${trigger.signal}.`),
  trigger.fault && h("li.due.error", `It refuses every delivery: ${trigger.fault}.`),
];

const schedule = (triggers) =>
  h("section.card", h("header", h("h2", "Triggers")), h("ul.body.triggers", triggers.map((each) => (each.path ? webhook(each) : cron(each)))));

function Start({path, inputs, isBroken}) {
  const [holder, setHolder] = useState();
  // With a key, trying again after a lost answer cannot start a second run.
  const attempt = useRef({});
  async function start(values) {
    const text = JSON.stringify(values);
    if (attempt.current.text !== text) attempt.current = {text, key: crypto.getRandomValues(new Uint32Array(4)).join("-")};
    setHolder(undefined);
    const accepted = await post(`${path}/run`, {inputs: values}, {"Idempotency-Key": attempt.current.key});
    const unused = accepted.status === "skipped";
    if (unused) {
      attempt.current = {};
      setHolder(accepted.execution_id);
    } else {
      go(runLink(accepted.execution_id));
    }
    return {unused};
  }
  const note = isBroken ? notice("waiting", h("p", "It cannot be started until its file is mended. What you have typed is kept."))
    : holder && notice("waiting", h("p", "No run was started: ", h("a", {href: runLink(holder)}, shortId(holder)), " holds its concurrency key."));
  if (useCanRun()) {
    return h("section.card", h("header", h("h2", "Start a run")),
      h(InputForm, {inputs, draft: path, disabled: isBroken, note, label: [icon("play"), "Run"], onSubmit: start},
        inputs.length === 0 && h("p.hint", "It takes no inputs.")));
  }
  return inputs.length > 0 && h("section.card", h("header", h("h2", "Inputs")), h("dl.body.pairs", inputs.map((input) =>
    [h("dt", input.name), h("dd", [input.type, input.required && "required", input.description].filter(Boolean).join(" · "))])));
}
