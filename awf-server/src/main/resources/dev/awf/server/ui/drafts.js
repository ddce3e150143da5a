// What has been typed into a form and not sent. It outlives the form, as when a key expires while it is filled in.
import {useContext, useState} from "preact/hooks";
import {Principal} from "./parts.js";
import {forget, keep, recall} from "./storage.js";

/** The tab's storage has them too, for a sign-in that leaves the page, but without the secrets. */
const STORED = `awf.drafts:${location.pathname}`;
let drafts = recall(STORED) ?? {};
let storable = {...drafts};

export function forgetDrafts() {
  drafts = {};
  storable = {};
  forget(STORED);
}

function store(key, entries, isSecret) {
  if (entries.length > 0) {
    drafts[key] = entries;
    storable[key] = entries.filter(([field]) => !isSecret(field));
  } else {
    delete drafts[key];
    delete storable[key];
  }
  keep(STORED, JSON.stringify(storable));
}

const useKey = (name) => JSON.stringify([useContext(Principal).user_id, name]);

/** A form's values by name, and the function that replaces them. */
export function useDraft(name, isSecret = () => false) {
  const key = useKey(name);
  const [values, setValues] = useState(() => new Map(drafts[key]));
  function replace(next) {
    setValues(next);
    store(key, [...next], isSecret);
  }
  return [values, replace];
}

/** Gives the function that forgets a draft. A form that is on show keeps its values. */
export function useDiscard(name) {
  const key = useKey(name);
  return () => store(key, []);
}
