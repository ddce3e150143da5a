// A form for a workflow's inputs. The server alone judges the values, and its errors are shown beside their fields.
import {useEffect, useId, useRef} from "preact/hooks";
import {h} from "./dom.js";
import {asText, sentence} from "./format.js";
import {useAction} from "./loading.js";
import {failure} from "./parts.js";

/**
 * A field that is left empty is not sent, so that a default, the configuration or the value in `kept` holds.
 * `onSubmit` gets the values by name.
 */
export function InputForm({inputs, kept = {}, label, onSubmit, children}) {
  const form = useRef();
  const prefix = useId();
  const action = useAction(onSubmit);
  const errors = action.error?.errors ?? [];
  const errorsOf = (input) => errors.filter((error) => error.location.split(".").slice(2).join(".") === input.name);
  const allPlaced = errors.length > 0 && inputs.flatMap(errorsOf).length === errors.length;
  useEffect(() => form.current.querySelector("[aria-invalid=true]")?.focus(), [action.error]);

  function submit(event) {
    event.preventDefault();
    const given = [...form.current.querySelectorAll("[data-input]")].map((field) => [field.dataset.input, field.value]);
    action.start(Object.fromEntries(given.filter(([, value]) => value !== "")));
  }

  return h("form.body", {ref: form, novalidate: true, onSubmit: submit},
    children,
    inputs.map((input, index) => field(input, `${prefix}-${index}`, Object.hasOwn(kept, input.name) ? kept[input.name] : input.default, errorsOf(input))),
    !allPlaced && failure(action.error),
    h(".actions", h("button.primary", {"aria-disabled": action.busy}, label)));
}

function field(input, id, fallback, errors) {
  const hasFallback = fallback != null;
  const props = {
    id,
    "data-input": input.name,
    "aria-invalid": errors.length > 0,
    "aria-required": input.required && !hasFallback,
    "aria-describedby": `${id}-help`,
  };
  return h(".field", {key: input.name},
    h(".label", h("label", {for: id}, input.name),
      h("span", [input.secret ? "secret" : input.type !== "any" && input.type, input.required && !hasFallback && "required"].filter(Boolean).join(" · "))),
    control(input, props, hasFallback ? asText(fallback) : ""),
    h("div", {id: `${id}-help`},
      errors.map((error) => h("p.error", {role: "alert"}, sentence(error.message))),
      input.description && h("p.hint", input.description)));
}

function control(input, props, placeholder) {
  const options = input.type === "boolean" ? ["true", "false"] : input.options;
  if (input.secret) return h("input", {...props, placeholder, type: "password", autocomplete: "new-password"});
  if (options.length > 0) {
    return h("select", props, h("option", {value: ""}, placeholder ? `Leave as ${placeholder}` : "Not set"),
      options.map((option) => h("option", {value: option}, option)));
  }
  if (input.type === "integer") return h("input", {...props, placeholder, autocomplete: "off"});
  return h("textarea", {...props, placeholder, rows: 1, onKeyDown: submitOnEnter});
}

/** Shift+Enter starts a new line. */
function submitOnEnter(event) {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  event.target.form.requestSubmit();
}
