// Each function lists what is wrong with the open page, in words that help to find it.
({
  async unfold() {
    for (const fold of document.querySelectorAll(".bd-article details")) fold.open = true;
    for (const image of document.images) image.loading = "eager";
    await Promise.allSettled([...document.images].map((image) => image.decode()));
    await document.fonts.ready;
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
  },

  content() {
    const faults = [];
    for (const formula of document.querySelectorAll(".bd-article .math")) {
      if (!formula.querySelector("mjx-math") || !formula.querySelector("math")) {
        faults.push(`broken formula: ${formula.textContent}`);
      }
    }
    for (const image of document.images) {
      if (!image.naturalWidth) faults.push(`broken image: ${image.src}`);
      if (image.closest(".bd-article") && !image.alt.includes(" ")) {
        faults.push(`no alt text: ${image.src}`);
      }
    }
    const prose = document.querySelector(".bd-article").cloneNode(true);
    for (const literal of prose.querySelectorAll("pre, code, script, style, .math")) literal.remove();
    const markup = /\{(eval|eq|numref|cite)\}|:::|\$[^$\s][^$\n]*\$|\\[a-z]{3,}|np\.float64/g;
    for (const [raw] of prose.textContent.matchAll(markup)) faults.push(`raw markup: ${raw}`);
    return faults;
  },

  layout() {
    const faults = [];
    const { scrollWidth, clientWidth } = document.documentElement;
    if (scrollWidth > clientWidth) faults.push(`the page scrolls sideways, to ${scrollWidth} px`);
    for (const formula of document.querySelectorAll(".bd-article mjx-math")) {
      const { left, right, width } = formula.getBoundingClientRect();
      for (let box = formula.parentElement; box && width; box = box.parentElement) {
        const style = getComputedStyle(box);
        if (style.overflowX === "visible" || style.display === "inline") continue;
        const edges = box.getBoundingClientRect();
        if (left < edges.left - 1.5 || right > edges.right + 1.5) {
          faults.push(`clipped formula: ${formula.parentElement.textContent}`);
          break;
        }
      }
    }
    // A printed table keeps its columns, and may scroll.
    for (const code of document.querySelectorAll(".bd-article pre:not([style*='--columns'])")) {
      if (clientWidth < 500 && code.scrollWidth > code.clientWidth + 1) {
        faults.push(`code scrolls sideways: ${code.textContent.slice(0, 60)}`);
      }
    }
    for (const part of document.querySelectorAll(".bd-article img, .rk-plot, .rk-row > *")) {
      if (part.getBoundingClientRect().right > clientWidth) {
        faults.push(`off the screen: ${part.alt ?? part.ariaLabel ?? part.textContent}`);
      }
    }
    return faults;
  },

  // Whatever a slider changes must be in view with it: on a phone, under the page's header.
  figures() {
    const faults = [];
    const phone = innerWidth < 500;
    const room = phone ? innerHeight - document.querySelector(".bd-header-article").offsetHeight : 660;
    for (const figure of document.querySelectorAll(".rk-layout")) {
      const last = phone ? [...figure.querySelectorAll("input")].at(-1) : figure;
      const height = last.getBoundingClientRect().bottom - figure.getBoundingClientRect().top;
      if (height > room) faults.push(`${height} px is too tall: ${figure.firstChild.ariaLabel}`);
    }
    return faults;
  },

  // WCAG's ratio, for one sample of each kind of text that the book styles itself.
  contrast() {
    const pixel = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
    const luminance = (colours) => {
      for (const colour of ["white", ...colours]) {
        pixel.fillStyle = colour;
        pixel.fillRect(0, 0, 1, 1);
      }
      const [r, g, b] = [...pixel.getImageData(0, 0, 1, 1).data].map((c) => (c / 255) ** 2.2);
      return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
    };
    const kinds = ["p", "td", "figcaption p", ".rk-number", ".rk-value", ".rk-reset", "summary"];
    return kinds.flatMap((kind) => {
      const text = document.querySelector(`.bd-article ${kind}`);
      if (!text) return [];
      const behind = [];
      for (let box = text; box; box = box.parentElement) {
        behind.unshift(getComputedStyle(box).backgroundColor);
      }
      const ratio = luminance([...behind, getComputedStyle(text).color]) / luminance(behind);
      return Math.max(ratio, 1 / ratio) < 4.5 ? [`low contrast: ${kind}`] : [];
    });
  },

  // Matplotlib draws each label as a group of glyphs, 100 units to the em.
  async labels() {
    const faults = [];
    const inspect = (svg, name) => {
      const frame = svg.getBoundingClientRect();
      for (const label of svg.querySelectorAll("g[transform*='scale']:has(> use)")) {
        const { a, b } = label.getScreenCTM();
        const size = 100 * Math.hypot(a, b), box = label.getBoundingClientRect();
        const overhang = Math.max(
          frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom,
        );
        if (size < 8) faults.push(`a label of ${size.toFixed(1)} px in: ${name}`);
        if (overhang > 1) faults.push(`a label cut off in: ${name}`);
      }
    };
    for (const svg of document.querySelectorAll(".rk-plot")) inspect(svg, svg.parentElement.ariaLabel);
    for (const image of document.querySelectorAll(".bd-article img[src$='.svg']")) {
      const copy = document.body.appendChild(document.createElement("div"));
      copy.innerHTML = await (await fetch(image.src)).text();
      const svg = copy.querySelector("svg");
      svg.style.cssText = `width: ${image.width}px; height: ${image.height}px`;
      inspect(svg, image.alt);
      copy.remove();
    }
    return [...new Set(faults)];
  },
})
