// The card of one question. It keeps its place and its size once it is settled, and says how that was.
import {useEffect, useMemo, useRef, useState} from "preact/hooks";
import {get, post, runPath} from "./api.js";
import {Diff, worktreeAround} from "./diff.js";
import {h} from "./dom.js";
import {useDiscard, useDraft} from "./drafts.js";
import {sentence, shortId} from "./format.js";
import {icon} from "./icons.js";
import {Bell, repeat, useAction} from "./loading.js";
import {markdown} from "./markdown.js";
import {ActionButton, Time, useCanRun} from "./parts.js";
import {ProjectTag} from "./projects.js";
import {runLink} from "./router.js";

const POLL_MS = 1000;
const CONFLICT = 409;

/**
 * The props of a card for each question that `runs` have or have had, in the order of first sight. The turns of a
 * conversation share a card.
 */
export function useCards(runs) {
  const cards = useMemo(() => new Map(), []);
  cards.forEach((card) => Object.assign(card, {open: false}));
  for (const run of runs) {
    for (const question of run.pending) {
      const key = `${run.execution_id} ${question.options.length ? question.prompt_id : question.path}`;
      cards.set(key, {key, run, question, open: true});
    }
  }
  return [...cards.values()];
}

/** One with no options is an agent's conversation, which asks for its next turn. If `named`, it says whose it is. */
export function Question({run, question, open, named, onAnswered}) {
  const {prompt_id, options} = question;
  const isTalk = options.length === 0;
  const canRun = useCanRun();
  const card = useRef();
  const [hasDiff] = useState(Boolean(run.worktrees));
  const [asWritten, setAsWritten] = useState(false);
  const draft = `${runPath(run.execution_id)}/${prompt_id}`;
  const [typed, setTyped] = useDraft(draft);
  const discard = useDiscard(draft);
  const text = typed.get("text") ?? "";
  const setText = (next) => setTyped(new Map([["text", next]]));
  const [missing, setMissing] = useState([]);
  const [latest, setSent] = useState({});
  const sent = latest.prompt_id === prompt_id ? latest : {};
  const settled = !open || Boolean(sent.taken || sent.late);
  const fate = useFate(run.execution_id, question, settled && !sent.taken);

  const action = useAction(async (verdict) => {
    const secrets = [...card.current.querySelectorAll("[data-input]")].filter((field) => field.value).map((field) => [field.dataset.input, field.value]);
    try {
      await post(`${runPath(run.execution_id)}/respond`, {prompt_id, verdict, comment: isTalk ? "" : text, input_overrides: Object.fromEntries(secrets)});
      setSent({prompt_id, verdict, taken: true});
      if (isTalk) setText("");
      discard();
    } catch (error) {
      const late = error.status === CONFLICT && !(await isOpen(run.execution_id, prompt_id));
      setSent({prompt_id, verdict, late, error});
      setMissing((before) => [...new Set([...before, ...inputsNamedIn(error)])]);
    }
    onAnswered();
  });
  const answer = (label, verdict, look, possible = true) =>
    h(ActionButton, {key: `${prompt_id} ${label}`, look, enabled: !settled && !action.busy && possible, onClick: () => action.start(verdict)}, label);
  const [tone, ...words] = action.busy ? ["running", "Sending…"] : outcome(question, settled, sent, fate);
  const [label, placeholder] = isTalk ? ["Reply", "Your reply"] : ["Comment", "Comment (optional)"];

  return h("article.card.question", {ref: card, class: [settled && "settled", isTalk && "talk", hasDiff && "with-diff"], "aria-label": `Question of ${question.path}`},
    h(".asking",
      h(".source", icon("approval"), h("b", question.path),
        named && [h("a", {href: runLink(run.execution_id)}, run.workflow_name, " ", h("code", shortId(run.execution_id))),
          h(ProjectTag, {path: run.project}),
          h("span", {title: `Started by ${run.user}`}, h(Time, {at: run.started_at}), `, by ${run.user}`)],
        h("button.quiet.small", {"aria-pressed": asWritten, onClick: () => setAsWritten(!asWritten)}, "As written")),
      h(".prompt", {tabindex: 0}, asWritten ? h("pre", question.prompt) : markdown(question.prompt)),
      !canRun ? h("p.hint", `A runner can answer${isTalk ? "" : `: ${options.join(", ")}`}.`) : h(".answers",
        h("textarea", {rows: 1, placeholder, "aria-label": label, value: text, readonly: settled && !isTalk, onInput: (event) => setText(event.target.value)}),
        isTalk
          ? [answer("Send", text, "primary", text.trim() !== ""), answer("End the conversation", "")]
          : options.map((option, index) => answer(option, option, option === "reject" ? "danger" : index === 0 && "primary"))),
      h(".outcome", {class: tone, role: tone === "failed" ? "alert" : "status"}, icon(tone), h("p", words)),
      missing.map((name) => h("label.field", h("b", name),
        h("textarea.concealed", {rows: 1, "data-input": name, readonly: settled, autocomplete: "off", spellcheck: false})))),
    hasDiff && h(WhenSeen, h(Diff, {id: run.execution_id, path: worktreeAround(run, question.path)?.path})));
}

/** A conflict may also mean that the run cannot go on, which leaves the question as it was. */
const isOpen = (id, promptId) => get(runPath(id)).then((run) => run.pending.some((each) => each.prompt_id === promptId), () => true);

const inputsNamedIn = (error) => (error.errors ?? []).flatMap((each) => /^body\.input_overrides\.(.+)/s.exec(each.location)?.[1] ?? []);

/** A tone, and then the words. */
function outcome({options, deadline}, settled, sent, fate) {
  const quoted = (text) => `“${text}”`;
  const isTalk = options.length === 0;
  if (sent.taken) return ["completed", !isTalk ? `You answered ${quoted(sent.verdict)}.` : sent.verdict ? "You replied." : "You ended the conversation."];
  const needed = !settled && sent.error ? inputsNamedIn(sent.error) : [];
  if (needed.length > 0) {
    const why = sent.error.errors.map((error, index) => `${needed[index]}: ${error.message}`).join("; ");
    return ["failed", `Your answer was not taken. Fill in the input below and answer again (${why}).`];
  }
  if (!settled && sent.error) return ["failed", `Your answer was not ${sent.error.status ? "taken" : "confirmed"}. `, sentence(sent.error.message)];
  if (!settled) return ["waiting", "Waiting for an answer", deadline && [", which expires ", h(Time, {at: deadline})], "."];
  const how = !fate ? "It is no longer open."
    : fate.by === undefined ? `It was closed without an answer: ${fate.error}.`
      : `${fate.by} ${isTalk && !fate.verdict ? "ended the conversation" : `answered ${quoted(fate.verdict)}`}${fate.comment ? `: ${fate.comment}` : "."}`;
  // A refusal for another reason than lateness may have come after the answer was stored, so it stays on show.
  const refusal = sent.late ? "Your answer was not taken. " : sent.error && `${sentence(sent.error.message)} · `;
  return sent.error ? ["failed", refusal, how] : ["cancelled", how];
}

/** The answer that a question got, or the end of its step or run, once that is in the run's log. */
function useFate(id, {path, prompt_id}, wanted) {
  const [fate, setFate] = useState({});
  useEffect(() => {
    const stop = new AbortController();
    const reading = {after: 0, asked: false};
    if (wanted) {
      repeat(stop.signal, new Bell(), async () => {
        const found = await findFate(id, path, prompt_id, reading, stop.signal).catch((error) => (error.status === 404 ? {error: "the run is gone"} : undefined));
        if (found) {
          setFate({prompt_id, found});
          stop.abort();
        }
        return POLL_MS;
      });
    }
    return () => stop.abort();
  }, [prompt_id, wanted]);
  return fate.prompt_id === prompt_id ? fate.found : undefined;
}

async function findFate(id, path, promptId, reading, signal) {
  const run = await get(runPath(id), {}, signal);
  for (let more = true; more;) {
    const log = await get(`${runPath(id)}/log`, {path, after: reading.after}, signal);
    for (const event of log.events) {
      if (event.kind === "input.received" && event.prompt_id === promptId) return event;
      if (reading.asked && event.kind === "step.started") return {error: "the run was resumed"};
      if (reading.asked && /^step\.(failed|retrying)$/.test(event.kind)) return {error: event.error};
      reading.asked ||= event.prompt_id === promptId;
    }
    more = log.events.length > 0 && log.seq > reading.after;
    reading.after = log.seq;
  }
  return run.completed_at ? {error: `the run is ${run.status}`} : undefined;
}

/** Each diff runs git on the server, and a map may ask a thousand questions. */
function WhenSeen({children}) {
  const box = useRef();
  const [seen, setSeen] = useState(false);
  useEffect(() => {
    const observer = new IntersectionObserver((entries) => entries.some((entry) => entry.isIntersecting) && setSeen(true));
    observer.observe(box.current);
    return () => observer.disconnect();
  }, []);
  return h(".beside", {ref: box}, seen && children);
}
