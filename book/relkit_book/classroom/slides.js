// Draws each panel as large as its slide allows, and then hides numbers that collide on an axis.
function fitPanels(slide) {
  const panels = new Map([...slide.querySelectorAll(".panel")].map((panel) => [panel, 0]));
  const box = (element) => element.getBoundingClientRect();
  const scale = (panel, size) => {
    panels.set(panel, size);
    panel.style.setProperty("--scale", `${size}px`);
  };
  const axes = (panel) => panel.querySelector(".axes");
  const room = box(slide).bottom - parseFloat(getComputedStyle(slide).paddingBottom);
  for (const panel of panels.keys()) {
    scale(panel, 2.4);
    const right = () => box(panel.querySelector(".rk-plot")).right + parseFloat(getComputedStyle(axes(panel)).paddingRight);
    while (right() > box(panel).right + 1 && panels.get(panel) > 0.5) scale(panel, 0.98 * panels.get(panel));
  }
  const height = (panel) => [...panel.children].reduce((sum, part) => sum + box(part).height, 0);
  for (;;) {
    const [tallest] = [...panels.keys()].sort((a, b) => height(b) - height(a));
    if (box(slide.querySelector(".body")).bottom <= room + 1 || panels.get(tallest) < 0.5) break;
    scale(tallest, 0.98 * panels.get(tallest));
  }
  for (const axis of slide.querySelectorAll(".x-ticks, .y-ticks")) {
    if (/\p{L}/u.test(axis.textContent)) continue; // a missing word could not be guessed
    const boxes = [...axis.children].map(box);
    const collide = (a, b) => a.left < b.right + 14 && b.left < a.right + 14 && a.top < b.bottom && b.top < a.bottom;
    let step = 1;
    while (boxes.some((a, i) => i % step === 0 && boxes[i + step] && collide(a, boxes[i + step]))) step++;
    [...axis.children].forEach((tick, i) => i % step && (tick.style.visibility = "hidden"));
  }
}

for (const slide of document.querySelectorAll("section:has(.panel)")) {
  slide.style.display = "flex"; // a hidden slide cannot be measured
  fitPanels(slide);
  slide.style.display = "";
}

Reveal.initialize({
  width: 1280, height: 720, margin: 0, center: false, display: "flex",
  transition: "none", hash: true, slideNumber: "c/t", controls: false, progress: false,
  scrollActivationWidth: null, // a phone gets slides too
  pdfSeparateFragments: false, pdfMaxPagesPerSlide: 1, pdfPageHeightOffset: 0,
  plugins: [RevealNotes],
});

// A drag across a figure is no swipe.
for (const figure of document.querySelectorAll(".rk-figure")) figure.dataset.preventSwipe = "";

// A slider that was dragged, or a button that was clicked, lets go of the keys, which are the
// clicker's. One reached by Tab keeps the arrows.
const letGo = () => document.activeElement.closest(".rk-figure") && document.activeElement.blur();
for (const ending of ["pointerup", "touchend", "click"]) {
  addEventListener(ending, (event) => {
    if (event.type !== "click" || event.detail) setTimeout(letGo); // a key's click has no detail
  });
}
addEventListener("keydown", (event) => {
  if (event.target.matches("input") && ["PageUp", "PageDown"].includes(event.key)) {
    event.preventDefault();
    event.target.blur(); // so that reveal.js, which hears the key next, takes it
  } else if (event.target.matches("button") && event.key === " ") {
    event.stopPropagation(); // it presses Reset
  }
}, true);

// Paper needs the fonts of slides that were never shown.
document.fonts.forEach((font) => font.load());
