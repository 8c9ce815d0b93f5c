// Adds a row to a draft's table of charges.
document.getElementById("add-charge")?.addEventListener("click", (event) => {
  const count = document.getElementById(event.target.dataset.count);
  const rows = document.getElementById("charge-rows");
  const blank = document.getElementById("new-charge").innerHTML;
  const place = Number(count.value);
  rows.insertAdjacentHTML("beforeend", blank.replaceAll("__prefix__", place).replaceAll("new row", `row ${place + 1}`));
  count.value = place + 1;
  rows.lastElementChild.querySelector("input").focus();
});

// Ticks every box of a group, or clears them if all are ticked.
for (const button of document.querySelectorAll("[data-tick-all]")) {
  button.addEventListener("click", () => {
    const boxes = [...button.closest("fieldset").querySelectorAll("[type=checkbox]")];
    const tick = !boxes.every((box) => box.checked);
    for (const box of boxes) box.checked = tick;
  });
}
