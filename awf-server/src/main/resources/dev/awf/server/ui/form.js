// A form for a workflow's inputs. The server alone judges the values, and no error moves its button.
import {useEffect, useId, useRef} from "preact/hooks";
import {h} from "./dom.js";
import {useDraft} from "./drafts.js";
import {asText, sentence} from "./format.js";
import {useAction} from "./loading.js";
import {failure, notice} from "./parts.js";

/**
 * A field that is left empty is not sent, so that the value in `kept`, the configuration or a default holds.
 * `onSubmit` gets the values by name. Under the name `draft` they are remembered until it has succeeded, and not
 * answered `{unused: true}`. `note` goes below the button, where its coming moves nothing.
 */
export function InputForm({inputs, kept = {}, draft, disabled, label, note, onSubmit, children}) {
  const form = useRef();
  const prefix = useId();
  // A name that is in here with empty text is sent so.
  const [values, setValues] = useDraft(draft, (name) => inputs.find((input) => input.name === name)?.secret ?? true);
  const latest = useRef();
  latest.current = values;
  const action = useAction(async () => {
    const given = latest.current;
    const outcome = await onSubmit(Object.fromEntries(inputs.filter(({name}) => given.has(name)).map(({name}) => [name, given.get(name)])));
    if (!outcome?.unused) setValues(new Map());
  });
  // An error that went while the next try is under way would shorten a form that is scrolled to its end.
  const refusal = useRef();
  if (!action.busy) refusal.current = action.error;
  const errors = refusal.current?.errors ?? [];
  const errorsOf = (input) => errors.filter((error) => error.location.split(".").slice(2).join(".") === input.name);
  const allPlaced = errors.length > 0 && inputs.flatMap(errorsOf).length === errors.length;
  useEffect(() => form.current.querySelector("[aria-invalid=true]")?.focus({preventScroll: true}), [refusal.current]);

  function submit(event) {
    event.preventDefault();
    if (!disabled) action.start();
  }

  function change(name, value) {
    latest.current = new Map(latest.current);
    if (value === undefined) latest.current.delete(name);
    else latest.current.set(name, value);
    setValues(latest.current);
  }

  return h("form.body", {ref: form, novalidate: true, onSubmit: submit},
    children,
    inputs.map((input, index) => h(Field, {
      key: input.name,
      input,
      id: `${prefix}-${index}`,
      fallback: fallbackOf(input, kept),
      value: values.get(input.name),
      errors: errorsOf(input),
      onChange: (value) => change(input.name, value),
    })),
    h(".submit",
      allPlaced
        ? notice("failed", inputs.flatMap((input) => errorsOf(input).map((error) => h("p.text", h("b", input.name), `: ${error.message}`))))
        : failure(refusal.current),
      h("button.primary", {"aria-disabled": Boolean(action.busy || disabled)}, label)),
    note);
}

/** What applies if the field is left empty; nothing if the input then has no value. */
function fallbackOf(input, kept) {
  const isKept = Object.hasOwn(kept, input.name);
  const value = isKept ? kept[input.name] : input.configured ?? input.default;
  return value == null ? undefined : {text: asText(value), configured: !isKept && input.configured != null};
}

function limits({min, max}) {
  if (min == null) return max != null && `at most ${asText(max)}`;
  return max == null ? `at least ${asText(min)}` : `${asText(min)} to ${asText(max)}`;
}

function Field({input, id, fallback, value, errors, onChange}) {
  const options = input.type === "boolean" ? ["true", "false"] : input.options;
  const required = input.required && !fallback;
  const canBeEmptied = Boolean(fallback?.text) && options.length === 0 && ["string", "any"].includes(input.type);
  const props = {
    id,
    value: value ?? "",
    onInput: (event) => onChange(event.target.value || undefined),
    "data-input": input.name,
    "aria-invalid": errors.length > 0,
    "aria-required": required,
    "aria-describedby": `${id}-about ${id}-help`,
  };
  const about = errors.length > 0 ? errors.map((error) => sentence(error.message))
    : [input.secret ? "secret" : input.type !== "any" && input.type, limits(input), required && "required"];
  return h(".field",
    h(".label", h("label", {for: id}, input.name),
      h("span.about", {id: `${id}-about`, class: errors.length > 0 && "error"}, about.filter(Boolean).join(" · "))),
    control(input, options, props, value === "" ? "" : fallback?.text ?? ""),
    h("div", {id: `${id}-help`},
      input.description && h("p.hint", input.description),
      fallback?.configured && h("p.hint", "Left empty, it takes its value from the configuration.")),
    (canBeEmptied || value === "") && h("label.check.hint",
      h("input", {type: "checkbox", checked: value === "", "aria-label": `Send empty text as ${input.name}`, onChange: (event) => onChange(event.target.checked ? "" : undefined)}),
      "Send empty text"));
}

function control(input, options, props, placeholder) {
  const text = {...props, placeholder, rows: 1, onKeyDown: submitOnEnter};
  // A password field would turn the line breaks of a key into spaces.
  if (input.secret) return h("textarea.masked", {...text, autocomplete: "off", autocapitalize: "off", spellcheck: false});
  if (options.length > 0) {
    return h("select", props, h("option", {value: ""}, placeholder ? `Leave as ${placeholder}` : "Not set"),
      [...new Set([...options, props.value])].filter(Boolean).map((option) => h("option", {value: option}, option)));
  }
  return input.type === "integer" ? h("input", {...props, placeholder, autocomplete: "off"}) : h("textarea", text);
}

/** Shift+Enter starts a new line. */
function submitOnEnter(event) {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  event.target.form.requestSubmit();
}
