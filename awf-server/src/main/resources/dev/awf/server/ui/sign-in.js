import {signIn} from "./api.js";
import {h} from "./dom.js";
import {useAction} from "./loading.js";
import {failure, useTitle} from "./parts.js";

/** `reason` is why the last credential was dropped. It is `optional` where anonymous callers are let in. */
export function SignIn({reason, optional, onDone}) {
  useTitle("Sign in");
  const action = useAction(async (fields) => {
    await signIn(fields.secret.value.trim(), fields.lasting.checked);
    onDone();
  });
  function submit(event) {
    event.preventDefault();
    action.start(event.target.elements);
  }
  return h("main.centre", h("form.card.sign-in", {onSubmit: submit},
    h("img", {src: "ui/icon.svg", alt: ""}),
    h("h1", "Sign in to AWF"),
    failure(action.error ?? reason),
    h(".field",
      h("label", {for: "secret"}, "API key or token"),
      h("input", {id: "secret", name: "secret", type: "password", required: true, autofocus: true, autocomplete: "current-password"})),
    h("label.check", h("input", {name: "lasting", type: "checkbox"}), "Stay signed in on this device"),
    h("button.primary", {"aria-disabled": action.busy}, "Sign in"),
    optional && h("button.quiet", {type: "button", onClick: onDone}, "Go on without"),
    h("p.hint", "No key yet? On the server, run", h("br"), h("code", "awf auth key generate NAME --role runner"))));
}
