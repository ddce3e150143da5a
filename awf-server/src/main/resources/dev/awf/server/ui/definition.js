import {get} from "./api.js";
import {h} from "./dom.js";
import {asText} from "./format.js";
import {useLoaded} from "./loading.js";
import {awaiting} from "./parts.js";

export const pairs = (values) =>
  h("dl.pairs", Object.entries(values).map(([key, value]) => [h("dt", key), h("dd", h("pre", asText(value)))]));

/** A state's keys, from the route at `path` that gives its workflow. They are read again when `version` changes. */
export function Definition({path, version, state, hint}) {
  const written = useLoaded((signal) => get(path, {}, signal), [path, version]);
  if (!written.data) return awaiting(written);
  const keys = Object.hasOwn(written.data.states, state) && written.data.states[state];
  return h(".body.definition", keys?.constructor === Object
    ? [hint && h("p.hint", hint), pairs(keys)]
    : h("p.hint", "The workflow has no state of this name at its top level. It may be written inside another."));
}
