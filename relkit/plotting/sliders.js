// Looks up the frame for the sliders' positions and shows it. All mathematics was done in Python.
for (const source of document.querySelectorAll(".rk-figure:not(.rk-ready) > .rk-frames")) {
  const figure = source.parentElement;
  const { stops, strings, frames } = JSON.parse(source.textContent);
  const all = (selector) => [...figure.querySelectorAll(selector)];
  const inputs = all("input"), values = all(".rk-value");
  const paths = all(".rk-moving"), numbers = all(".rk-number");
  const reset = figure.querySelector(".rk-reset");
  const opening = inputs.map((input) => Number(input.defaultValue));
  const current = () => inputs.map((input) => input.valueAsNumber);

  const show = (positions) => {
    const frame = frames[positions.reduce((index, at, i) => index * stops[i].length + at, 0)];
    paths.forEach((path, i) => path.setAttribute("d", strings[frame[i]]));
    // These strings were escaped in Python; the only tags in them are <sub> and <sup>.
    numbers.forEach((number, i) => (number.innerHTML = strings[frame[paths.length + i]]));
    positions.forEach((at, i) => {
      values[i].innerHTML = stops[i][at];
      inputs[i].setAttribute("aria-valuetext", values[i].textContent);
    });
  };

  // Keep room for the longest text, or a label would wrap and move the sliders in mid-drag.
  const reserve = (element, texts) => {
    const opened = element.innerHTML;
    element.innerHTML = texts.reduce((a, b) => (b.length > a.length ? b : a));
    element.dataset.longest = element.textContent;
    element.innerHTML = opened;
  };
  numbers.forEach((number, i) => reserve(number, frames.map((f) => strings[f[paths.length + i]])));
  values.forEach((value, i) => reserve(value, stops[i]));

  figure.addEventListener("input", () => show(current()));
  reset.addEventListener("click", () => {
    inputs.forEach((input, i) => (input.value = opening[i]));
    show(opening);
  });
  // Paper gets the opening state, which is the one that the text describes.
  addEventListener("beforeprint", () => show(opening));
  addEventListener("afterprint", () => show(current()));
  matchMedia("print").addEventListener("change", (e) => show(e.matches ? opening : current()));

  for (const control of [...inputs, reset]) control.disabled = false;
  figure.classList.add("rk-ready");
}
