// A run's views, and beside them the visit that is chosen.
import {useEffect, useMemo, useRef, useState} from "preact/hooks";
import {FAILURES} from "./actions.js";
import {pairs} from "./definition.js";
import {Diff} from "./diff.js";
import {h} from "./dom.js";
import {Graph, MAX_STATES} from "./graph.js";
import {icon} from "./icons.js";
import {Items, hasFailedItem} from "./items.js";
import {ActionButton, Tabs, awaiting, empty, notice} from "./parts.js";
import {isLive} from "./progress.js";
import {runLink, setQuery} from "./router.js";
import {Step} from "./step.js";
import {Timeline} from "./timeline.js";

/** A run with a larger map opens on its items. */
const FEW_ITEMS = 10;

/** With no step in the address, the panel follows the run. `rerunning` and `onResume` are false for one who may not. */
export function Workspace({id, run, progress, details, graph, query, onResume, rerunning}) {
  const panel = useRef();
  const trail = useMemo(() => progress.trail(), [progress.version]);
  const chosen = useMemo(() => linked(progress, query), [progress.version, query.step, query.at]);
  const visit = chosen ?? progress.focus(run.status);
  const [opensOnItems] = useState(() => progress.maps.some((map) => map.children.length > FEW_ITEMS || hasFailedItem(map)));
  const views = [
    ["graph", "Graph"],
    ["timeline", "Timeline"],
    ["inputs", "Inputs"],
    progress.maps.length > 0 && ["items", "Items"],
    run.worktrees && ["changes", "Changes"],
  ].filter(Boolean);
  const drawable = graph.data ? graph.data.nodes.length <= MAX_STATES : !graph.error && trail.states.size <= MAX_STATES;
  const view = views.some(([name]) => name === query.view) ? query.view : opensOnItems ? "items" : drawable ? "graph" : "timeline";

  // On a narrow screen the panel lies below the views. One that was chosen here has been scrolled to, or must not be.
  const chosenHere = useRef();
  useEffect(() => {
    if (chosen && chosen !== chosenHere.current && isBelowViews(panel.current)) panel.current.scrollIntoView({block: "start"});
  }, [query.step, query.at]);

  function choose(next, reveal) {
    chosenHere.current = next;
    setQuery({step: next.path, at: next.seq});
    if (reveal && isBelowViews(panel.current)) panel.current.scrollIntoView({block: "nearest", behavior: "smooth"});
  }

  const rerunButton = (label, from, applies) =>
    rerunning && h(ActionButton, {look: "small", enabled: rerunning.possible && applies, onClick: () => rerunning.start(from)}, icon("rerun"), label);

  function content() {
    if (view === "timeline") return h(Timeline, {progress, details, run, selected: visit, onSelect: choose});
    if (view === "changes") return h(Diff, {id});
    if (view === "items") {
      const action = rerunButton("Rerun the failures", FAILURES, progress.maps.some(hasFailedItem));
      return h(Items, {id, run, progress, details, query, selected: visit, onSelect: choose, action});
    }
    if (view === "inputs") {
      return Object.keys(progress.inputs).length ? h(".body.scrolls", pairs(progress.inputs)) : empty("code", "This run has no inputs");
    }
    if (graph.error && !graph.error.passing) return empty("warning", "Its workflow cannot be drawn now", graph.error.message, "The timeline has all that ran.");
    if (!graph.data) return awaiting(graph);
    let own = visit;
    while (own?.called) own = own.parent;
    const onSelect = (state) => trail.states.has(state) && choose(trail.states.get(state).visit, true);
    return h(Graph, {graph: graph.data, trail, status: run.status, selected: own?.name, onSelect});
  }

  function step() {
    const isRestart = visit.depth === 0 && !visit.cleanUp && trail.states.get(visit.name)?.visit === visit;
    const actions = [
      chosen && isLive(run.status) && h("button.small", {onClick: () => setQuery({step: "", at: ""})}, "Follow the run"),
      isRestart && onResume && h("button.small", {onClick: () => onResume(`/${visit.name}`)}, icon("resume"), "Resume from here"),
      isRestart && run.completed_at && rerunButton("Rerun from here", `/${visit.name}`, true),
    ];
    return h(Step, {key: visit.seq, id, visit, run, details, seq: progress.seq, resumes: progress.resumes, onSelect: choose, actions, others: peers(visit, progress)});
  }

  return h(".workspace",
    h("section.card.views", {"aria-label": "Steps"},
      h(Tabs, {label: "View", tabs: views, value: view, onChange: (name) => setQuery({view: name})}), content()),
    h("section.card.step", {ref: panel, "aria-label": "Step"},
      linkNotice(id, run, progress, query, chosen),
      visit ? step() : empty("queued", "No step has started", run.status === "queued" && !run.key_holder ? "The run is waiting for a free slot." : "")));
}

const isBelowViews = (panel) => panel.offsetTop > panel.previousElementSibling.offsetTop;

/** `at` tells the visits of one path apart. Without it, a path means its latest. */
const linked = ({visits}, {step, at}) =>
  (step || at ? visits.findLast((visit) => (!step || visit.path === step) && (!at || `${visit.seq}` === at)) : undefined);

function linkNotice(id, run, progress, query, chosen) {
  if ((query.step || query.at) && !chosen) {
    const what = query.step ? ["visit ", h("b", query.step)] : "such visit";
    return notice("waiting", h("p", "The link leads nowhere: this run has no ", what, isLive(run.status) && " yet", "."));
  }
  const earlier = chosen && !query.at && progress.visits.findLast((visit) => visit.path === chosen.path && visit !== chosen);
  return earlier && notice("waiting", h("p", "A resume ran this step again. ",
    h("a", {href: runLink(id, {...query, at: earlier.seq})}, `See its earlier visit (${earlier.status})`), "."));
}

/** A visit that was taken back stands in for the one that replaced it. */
function peers(visit, {visits}) {
  const isPeer = (each) => each.name === visit.name && each.type === visit.type && each.parent?.name === visit.parent?.name;
  const all = visits.filter((each) => each === visit || (isPeer(each) && !each.superseded && each.path !== visit.path));
  const index = (each) => (each.type === "item" ? each.index : each.parent?.index ?? 0);
  return all.sort((a, b) => index(a) - index(b));
}
