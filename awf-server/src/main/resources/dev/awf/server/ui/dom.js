import {Fragment, h as createElement, isValidElement} from "preact";

/**
 * An element, such as `h("a.button", {href}, "Open")`, or a component. Props may be left out.
 * Text only ever enters the page as a child, and so as a text node.
 */
export function h(type, ...rest) {
  const hasProps = rest[0]?.constructor === Object && !isValidElement(rest[0]);
  const props = hasProps ? rest.shift() : {};
  const children = rest.map(placed);
  if (typeof type !== "string") return createElement(type, props, ...children);
  const [tag, ...classes] = type.split(".");
  const all = classes.concat(props.class ?? []).filter(Boolean).join(" ");
  return createElement(tag || "div", {...props, class: all || undefined}, ...children);
}

/** A child with no key is known by its place. Left to guess, Preact moves elements and loses their focus and text. */
function placed(child, index) {
  if (Array.isArray(child)) return createElement(Fragment, {key: `#${index}`}, child.map(placed));
  if (isValidElement(child)) child.key ??= `#${index}`;
  return child;
}
