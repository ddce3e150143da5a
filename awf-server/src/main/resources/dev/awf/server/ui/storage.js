// The browser's storage, which a browser may refuse. What is kept then lasts until the page is left.

function attempt(work) {
  try {
    return work();
  } catch {
    return null;
  }
}

export const recall = (key) => attempt(() => JSON.parse(sessionStorage.getItem(key) ?? localStorage.getItem(key)));

export function forget(key) {
  attempt(() => [sessionStorage, localStorage].forEach((storage) => storage.removeItem(key)));
}

/** For this tab, unless it is `lasting`. */
export function keep(key, text, lasting) {
  forget(key);
  attempt(() => (lasting ? localStorage : sessionStorage).setItem(key, text));
}
