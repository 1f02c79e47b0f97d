// What would trouble the back row on the present slide, in a window of 1280 × 720.
() => {
  const slide = Reveal.getCurrentSlide(), faults = new Set();
  while (Reveal.nextFragment());
  const seen = (element) => element.checkVisibility() && !element.closest("mjx-assistive-mml, svg *");
  for (const element of [...slide.querySelectorAll("*")].filter(seen)) {
    const box = element.getBoundingClientRect();
    // A stretched bracket is drawn from a huge glyph, which its box cuts off.
    if (box.width && !element.closest("mjx-math *")) {
      if (box.left < 0 || box.top < 0 || box.right > 1280 || box.bottom > 700) faults.add("overflow");
      const column = element.closest(".step > *, .body");
      if (column && box.right > column.getBoundingClientRect().right + 2) faults.add("overlap");
    }
    const hasText = [...element.childNodes].some((node) => node.nodeType === 3 && node.data.trim());
    const least = element.closest(".rk-desk, .eqno") ? 22 : 28;
    if (hasText && !element.closest("sub, sup") && parseFloat(getComputedStyle(element).fontSize) < least) {
      faults.add("small text");
    }
    if (element.matches("img") && !element.naturalWidth) faults.add("broken image");
  }
  for (const panel of slide.querySelectorAll(".rk-plot")) {
    if (panel.querySelector("use[*|href*='DejaVu']")) faults.add("small text"); // a drawn letter
    const { width, height } = panel.getBoundingClientRect();
    if (width < 300 && height < 300) faults.add("small figure");
  }
  const labels = [...slide.querySelectorAll(".panel :is(span, .x-title, .y-title)")]
    .filter((label) => label.checkVisibility({ visibilityProperty: true }))
    .map((label) => label.getBoundingClientRect());
  const collide = (a, b) => a.left + 2 < b.right && b.left + 2 < a.right && a.top + 4 < b.bottom && b.top + 4 < a.bottom;
  if (labels.some((a, i) => labels.slice(0, i).some((b) => collide(a, b)))) faults.add("labels collide");
  // A still figure is 4.8 in wide, with labels of 10 pt: 560 px makes them 16 px.
  for (const picture of slide.querySelectorAll("img")) {
    const { width, height } = picture.getBoundingClientRect();
    if (Math.min(width, (height * picture.naturalWidth) / picture.naturalHeight) < 560) faults.add("small figure");
  }
  if (/\{\{|\$|\*\*/.test(slide.innerText)) faults.add("raw markup");
  return [...faults].map((fault) => `${Reveal.getIndices().h + 1}. ${slide.firstElementChild.innerText}: ${fault}`);
}
