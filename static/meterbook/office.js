document.addEventListener("keydown", (event) => {
  const search = document.getElementById("search");
  if (event.key === "/" && search && !event.target.closest("input, textarea, select")) {
    event.preventDefault();
    search.select();
  }
});

// Start where the typing starts: the first field in error, or else the first field.
const form = document.querySelector("form[data-focus]");
if (form) {
  const first = form.querySelector(".is-invalid") ?? form.querySelector("input:not([type=hidden]), select, textarea");
  first?.focus();
}

// A menu closes on Escape, and when the pointer or the focus goes elsewhere.
const closeMenusBut = (inside) => {
  for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(inside);
};
document.addEventListener("click", (event) => closeMenusBut(event.target));
document.addEventListener("focusin", (event) => closeMenusBut(event.target));
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  event.target.closest(".menu")?.querySelector("summary").focus();
  closeMenusBut(null);
});

// The arrow keys walk down an open menu, and from the search box through its results.
document.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  const menu = event.target.closest(".menu[open]");
  const stops = [...(menu?.querySelectorAll("summary, a") ?? document.querySelectorAll("#search, [data-arrows] a"))];
  const next = stops.includes(event.target) && stops[stops.indexOf(event.target) + step];
  if (next) {
    event.preventDefault();
    next.focus();
  }
});
document.querySelector("[data-arrows] a")?.focus();

// On a sheet, Enter and the arrow keys move between the boxes, so that one hand stays on the number pad.
const sheet = document.querySelector("form[data-sheet]");
if (sheet) {
  const stops = [...sheet.querySelectorAll("tbody input:not([type=hidden]), button")];
  (sheet.querySelector(".is-invalid") ?? stops[0])?.focus();
  sheet.addEventListener("keydown", (event) => {
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    const here = stops.indexOf(event.target);
    const next = step && (here >= 0 || event.key === "Enter") && stops[here + step];
    if (next) {
      event.preventDefault();
      next.focus();
    }
  });
}
