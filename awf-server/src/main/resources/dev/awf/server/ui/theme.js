// Not a module, so that it runs before the first paint.
try {
  const theme = localStorage.getItem("awf.theme");
  if (theme) document.documentElement.dataset.theme = theme;
} catch {
  // Storage is blocked: the system's theme holds.
}
