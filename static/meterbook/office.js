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
