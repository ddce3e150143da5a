// The pieces that several pages share.
import {createContext} from "preact";
import {useContext, useEffect, useLayoutEffect, useRef, useState} from "preact/hooks";
import {h} from "./dom.js";
import {absolute, relative, sentence} from "./format.js";
import {icon} from "./icons.js";
import {useNow} from "./loading.js";

export const Principal = createContext(null);

/** Whether the user may start, answer, cancel and resume runs. */
export const useCanRun = () => useContext(Principal).roles.some((role) => role === "runner" || role === "admin");

export function useTitle(title) {
  useEffect(() => {
    document.title = `${title} · AWF`;
  }, [title]);
}

export const badge = (status) => h("span.badge", {class: status}, icon(status), sentence(status));

export function Time({at}) {
  return h("time", {datetime: new Date(at).toISOString(), title: absolute(at)}, relative(at, useNow(5000)));
}

export const empty = (picture, title, ...help) =>
  h(".empty", h(".empty-picture", icon(picture)), h("h2", title), help.map((line) => h("p", line)));

/** A notice in any other tone is a warning. */
const NOTICE_ICONS = {completed: "completed", queued: "info", cancelled: "info"};

export const notice = (tone, ...content) =>
  h(".notice", {class: tone, role: tone === "failed" ? "alert" : "status"},
    icon(NOTICE_ICONS[tone] ?? "warning"), h("div", ...content));

export const failure = (error) => error && notice("failed", h("p.text", sentence(error.message)));

/** What stands in for data that has not come. */
export const awaiting = ({error}) => (error ? failure(error) : h(".loading", {role: "status"}, icon("running"), "Loading…"));

/** Pairs of a label and a value; those without a value are left out. */
export const facts = (pairs) =>
  h("dl.facts", pairs.filter(([, value]) => value).map(([label, value]) => h("div", {key: label}, h("dt", label), h("dd", value))));

export const iconButton = (name, label, onClick) =>
  h("button.quiet.square", {type: "button", title: label, "aria-label": label, onClick}, icon(name));

/** Longer than it takes to notice that something has appeared under the pointer. */
const ARMING_MS = 500;

/**
 * A button that changes a run. It takes no click that was aimed at what stood in its place: neither the second of a
 * double click, nor one just after it has appeared or become `enabled`.
 */
export function ActionButton({enabled = true, look, onClick, children}) {
  const [armed, setArmed] = useState(false);
  useEffect(() => {
    setArmed(false);
    const timer = enabled ? setTimeout(() => setArmed(true), ARMING_MS) : undefined;
    return () => clearTimeout(timer);
  }, [enabled]);
  const ready = enabled && armed;
  return h("button", {type: "button", class: [look, enabled && "arming"], "aria-disabled": !ready, onClick: (event) => ready && event.detail < 2 && onClick()}, children);
}

export const searchBox = (label, value, onChange) =>
  h("label.search", icon("search"),
    h("input", {type: "search", placeholder: label, "aria-label": label, value, onInput: (event) => onChange(event.target.value)}));

/** `tabs` are pairs of a value and a label. */
export function Tabs({label, tabs, value, onChange}) {
  function move(event) {
    const by = {ArrowRight: 1, ArrowLeft: -1}[event.key];
    if (!by) return;
    const next = (tabs.findIndex(([each]) => each === value) + by + tabs.length) % tabs.length;
    onChange(tabs[next][0]);
    event.currentTarget.children[next].focus();
  }
  return h(".tabs", {role: "tablist", "aria-label": label, onKeyDown: move}, tabs.map(([each, text]) =>
    h("button", {key: each, role: "tab", "aria-selected": each === value, tabindex: each === value ? 0 : -1, onClick: () => onChange(each)}, text)));
}

/** A modal dialog, open while it is rendered. */
export function Dialog({title, onClose, children}) {
  const dialog = useRef();
  useLayoutEffect(() => {
    const opener = document.activeElement;
    dialog.current.showModal();
    dialog.current.querySelector("input, select, textarea, .actions button")?.focus();
    return () => setTimeout(() => opener?.focus());
  }, []);
  // The second half of the double click that opened it may land on one of its buttons.
  const opening = useRef(true);
  function onClickCapture(event) {
    opening.current &&= event.detail > 1;
    if (!opening.current) return;
    event.preventDefault();
    event.stopPropagation();
  }
  return h("dialog", {ref: dialog, "aria-label": title, onClose, onClickCapture},
    h("header", h("h2", title), iconButton("close", "Close", onClose)), children);
}
