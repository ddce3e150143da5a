// The dialogs that change a run. Each gives `onDone` a tone and the words that the page then keeps on show.
import {useLayoutEffect, useMemo, useRef, useState} from "preact/hooks";
import {Problem, get, parseJson, post, remove, runPath, workflowPath} from "./api.js";
import {h} from "./dom.js";
import {useDiscard, useDraft} from "./drafts.js";
import {InputForm} from "./form.js";
import {useAction, useLoaded} from "./loading.js";
import {ActionButton, Dialog, awaiting, failure} from "./parts.js";
import {go, runLink, setQuery} from "./router.js";

/** The value of the choice that reruns failed items. A state's choice is its name after a slash. */
export const FAILURES = "failures";

/** A request that is repeated after a lost answer then does nothing twice. */
export const useRequestKey = () => useMemo(() => ({"Idempotency-Key": crypto.getRandomValues(new Uint32Array(4)).join("-")}), []);

const typedInto = (id) => `${runPath(id)}/typed`;

/**
 * The `name` and `from` of the run's open dialog, and the function that replaces them, or closes it if given none. Like
 * what is typed into it, the dialog is back after a sign-in.
 */
export function useDialog(id) {
  const [open, setOpen] = useDraft(`${runPath(id)}/dialog`);
  const discard = useDiscard(typedInto(id));
  function show(dialog = {}) {
    if (!dialog.name) discard();
    setOpen(new Map(Object.entries(dialog)));
  }
  return [Object.fromEntries(open), show];
}

export function Cancel({id, onDone, onClose}) {
  const action = useAction(async () => {
    const before = await get(runPath(id));
    if (before.completed_at) return onDone("waiting", `Nothing was cancelled: the run had ended already, as ${before.status}.`);
    await remove(runPath(id));
    const {status, completed_at: ended} = await get(runPath(id));
    if (status === "cancelled") return onDone("completed", "You cancelled this run.");
    return onDone("waiting", ended ? `You asked to cancel this run, but it ended as ${status}.` : "You cancelled this run. It ends once its steps and its clean-up have.");
  });
  return h(Dialog, {title: "Cancel this run?", onClose}, h(".body",
    h("p", "Its running steps are ended. What has finished is kept, and the run can be resumed later."),
    h("p", "Its clean-up steps still run. Cancelling it again stops those too."),
    h(".actions", h("button", {onClick: onClose}, "Keep it"),
      h(ActionButton, {look: "danger", enabled: !action.busy, onClick: action.start}, action.busy ? "Cancelling…" : "Cancel the run")),
    failure(action.error)));
}

const stateOf = (choice) => (choice.startsWith("/") ? choice.slice(1) : "");

/**
 * A resume or a rerun reads the workflow afresh, which may have other inputs than the `pinned` graph by now. Nothing until
 * they are known, since fields that came later would move the button.
 */
function useInputs(pinned) {
  const name = pinned.data?.workflow;
  const current = useLoaded((signal) => (name ? get(`${workflowPath(name)}/graph`, {}, signal) : null), [name]);
  if (![pinned, ...(name ? [current] : [])].every(({data, error}) => data || error)) return undefined;
  return [...new Map([pinned, current].flatMap(({data}) => data?.inputs ?? []).map((input) => [input.name, input])).values()];
}

/** The form of a resume or a rerun: where it starts, and the inputs that change. */
function Restart({id, progress, graph, from, onFrom, choices, hint, label, onSubmit}) {
  const inputs = useInputs(graph);
  const select = useRef();
  useLayoutEffect(() => select.current?.focus(), [Boolean(inputs)]);
  if (!inputs) return awaiting({});
  const states = new Set(progress.top.filter((visit) => !visit.superseded && !visit.cleanUp).map((visit) => visit.name));
  // The value of a secret input may never have been stored, so its field does not claim to have one.
  const kept = Object.fromEntries(Object.entries(progress.inputs).filter(([name]) => !inputs.find((input) => input.name === name)?.secret));
  return h(InputForm, {inputs, kept, draft: typedInto(id), label, onSubmit: (values) => onSubmit(from, values)},
    h(".field", h("label", {for: "from"}, "From"),
      h("select", {id: "from", ref: select, value: from, onChange: (event) => onFrom(event.target.value)},
        [...choices, ...[...states].map((state) => [`/${state}`, state])].map(([value, text]) => h("option", {value}, text))),
      h("p.hint", hint, inputs.length > 0 && " An input that is left empty keeps its value.")));
}

export function Resume(props) {
  const {id, onDone, onClose} = props;
  async function onSubmit(choice, values) {
    await post(`${runPath(id)}/resume`, {input_overrides: values, from_step: stateOf(choice)});
    setQuery({step: "", at: ""});
    onDone("completed", `You resumed this run${choice ? ` from ${stateOf(choice)}` : ""}.`);
  }
  const hint = "This run goes on. From a step, that step and all after it run again.";
  return h(Dialog, {title: "Resume this run", onClose},
    h(Restart, {...props, choices: [["", "Where it stopped"]], hint, label: "Resume", onSubmit}));
}

/** Goes to the new run, whose page says which one it repeats. */
export async function rerun(id, choice, values, headers) {
  const body = {input_overrides: values, from_step: stateOf(choice), failed: choice === FAILURES};
  const {execution_id: started, status} = await post(`${runPath(id)}/rerun`, body, headers);
  if (status === "skipped") throw new Problem(409, `nothing was started, since run ${started} holds the concurrency key`);
  go(runLink(started, {view: choice === FAILURES ? "items" : ""}));
}

export function Rerun(props) {
  const {id, hasFailures, onClose} = props;
  const headers = useRequestKey();
  const onSubmit = (choice, values) => rerun(id, choice, values, headers).then(onClose);
  const choices = [["", "The start"], ...(hasFailures ? [[FAILURES, "Only the failed items"]] : [])];
  const hint = "A new run starts, and keeps what came before that point. This one stays as it is.";
  return h(Dialog, {title: "Rerun as a new run", onClose},
    h(Restart, {...props, choices, hint, label: "Rerun", onSubmit}));
}

export function Signal({id, run, onDone, onClose}) {
  const form = useRef();
  const headers = useRequestKey();
  const [awaited] = useState(() => [...new Set(run.waits.filter((wait) => wait.kind === "signal").map((wait) => wait.name))]);
  const [typed, setTyped] = useDraft(typedInto(id), (field) => field === "data");
  const remember = () => setTyped(new Map(["signal", "data"].map((field) => [field, form.current.elements[field].value])));
  const action = useAction(async () => {
    const [name, data] = ["signal", "data"].map((field) => form.current.elements[field].value.trim());
    if (!name) throw new Problem(422, "Give the signal's name.");
    const body = data ? {data: asJson(data)} : {};
    await post(`${runPath(id)}/signals/${encodeURIComponent(name)}`, body, headers);
    onDone("completed", `You sent the signal ${name}.${awaited.includes(name) ? "" : " The run keeps it until a wait takes it."}`);
  });
  const submit = (event) => {
    event.preventDefault();
    action.start();
  };
  return h(Dialog, {title: "Send a signal", onClose}, h("form.body", {ref: form, onSubmit: submit, onInput: remember},
    h(".field", h("label", {for: "signal"}, "Name"),
      h("input", {id: "signal", defaultValue: typed.get("signal") ?? awaited[0] ?? "", list: "awaited", autocomplete: "off"}),
      h("datalist", {id: "awaited"}, awaited.map((name) => h("option", {value: name}))),
      h("p.hint", awaited.length ? `The run waits for: ${awaited.join(", ")}.` : "The run waits for no signal now.")),
    h(".field", h("label", {for: "data"}, "Data"), h("textarea", {id: "data", defaultValue: typed.get("data") ?? "", rows: 2, placeholder: '{"ok": true}', spellcheck: false}),
      h("p.hint", "Optional, and JSON.")),
    h(".actions", h("button.primary", {"aria-disabled": action.busy}, "Send the signal")),
    failure(action.error)));
}

function asJson(text) {
  try {
    return parseJson(text);
  } catch (error) {
    throw new Problem(422, `The data is not JSON: ${error.message}. Put plain text in double quotes.`);
  }
}
