// Looks up the frame for the sliders' positions and shows it. All mathematics was done in Python.
for (const source of document.querySelectorAll(".rk-figure:not(.rk-ready) > .rk-frames")) {
  const figure = source.parentElement;
  const { stops, strings, frames } = JSON.parse(source.textContent);
  const all = (selector) => [...figure.querySelectorAll(selector)];
  const controls = all(".rk-slider, .rk-choice"), values = all(".rk-value");
  const paths = all(".rk-moving"), numbers = all(".rk-number");
  const reset = figure.querySelector(".rk-reset");
  const positionsOf = (selector, key) => controls.map((c) => Number(c.querySelector(selector)[key]));
  const opening = positionsOf("[type=range], [checked]", "defaultValue");
  const current = () => positionsOf("[type=range], :checked", "value");
  // Buttons of one name exclude each other all over a page, so each choice gets a name of its own.
  for (const choice of all(".rk-choice")) {
    const name = `rk-choice-${(window.rkChoices = (window.rkChoices || 0) + 1)}`;
    for (const button of choice.querySelectorAll("input")) button.name = name;
  }

  const show = (positions) => {
    const frame = frames[positions.reduce((index, at, i) => index * stops[i].length + at, 0)];
    paths.forEach((path, i) => path.setAttribute("d", strings[frame[i]]));
    // These strings were escaped in Python; the only tags in them are <sub> and <sup>.
    numbers.forEach((number, i) => (number.innerHTML = strings[frame[paths.length + i]]));
    positions.forEach((at, i) => {
      values[i].innerHTML = stops[i][at];
      controls[i].querySelector("[type=range]")?.setAttribute("aria-valuetext", values[i].textContent);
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
    for (const slider of all("[type=range]")) slider.value = slider.defaultValue;
    for (const button of all("[checked]")) button.checked = true;
    show(opening);
  });
  // Paper gets the opening state, which is the one that the text describes.
  addEventListener("beforeprint", () => show(opening));
  addEventListener("afterprint", () => show(current()));
  matchMedia("print").addEventListener("change", (e) => show(e.matches ? opening : current()));

  for (const control of [...all("input"), reset]) control.disabled = false;
  figure.classList.add("rk-ready");
}
