Reveal.initialize({
  width: 1280, height: 720, margin: 0, center: false, display: "flex",
  transition: "none", hash: true, slideNumber: "c/t", controls: false, progress: false,
  scrollActivationWidth: null, // a phone gets slides too
  pdfSeparateFragments: false, pdfMaxPagesPerSlide: 1, pdfPageHeightOffset: 0,
  plugins: [RevealNotes],
});

// A drag across a figure is no swipe.
for (const figure of document.querySelectorAll(".rk-figure")) figure.dataset.preventSwipe = "";

// A slider that was dragged lets go of the keys, which are the clicker's. One reached by Tab keeps
// the arrows.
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
