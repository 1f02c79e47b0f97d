// On a page that a search led to: marks the words found in the section, and shows the best place.
"use strict";
{
  const address = new URL(location);
  const phrases = address.searchParams.get("mark").split(" ").map((phrase) => phrase.split("-"));
  address.searchParams.delete("mark");
  history.replaceState(history.state, "", address); // so that Back and a copied address are plain

  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  const PARTS = "section, dl.py:has(> dt[id])";
  const section = target?.closest(PARTS);
  const SKIPPED = `.math, script, style, svg, form, .cell_input, .text_html, .downloads, .column-name,
    :is(.hide, .solution, .explore-answer) > summary`;
  const blocks = new Map(); // the hits in each paragraph
  for (const element of section?.querySelectorAll(":not(.math *, svg *, .cell_input *)") ?? []) {
    if (element.closest(PARTS) !== section || element.parentElement.closest(SKIPPED)) continue;
    let hits = [];
    if (element.matches("span.math")) {
      const { tex } = element.querySelector("[data-tex]").dataset;
      const places = placesOf(phrases, wordsOf(tex.replace(/\\(?:var)?([a-z]+)|[_{}]/gi, (_, name) => (name ? ` ${name} ` : ""))));
      hits = places.map(({ phrase }) => ({ element, phrase }));
    } else if (!element.matches(SKIPPED)) {
      const texts = [...element.childNodes].filter((node) => node instanceof Text);
      hits = texts.flatMap((node) => mark(node, placesOf(phrases, wordsOf(node.data))).reverse());
    }
    for (const hit of hits) hit.element.classList.add("hit");
    const block = element.closest("p, li, td, dt, dd, pre, summary, h1, h2, h3, h4, h5, h6") ?? element;
    if (hits.length) blocks.set(block, [...(blocks.get(block) ?? []), ...hits]);
  }

  // The paragraph with the most of the words. Of equals, one in plain view: a fold may be a solution.
  const FOLDED = "details:not([open]) > :not(summary)";
  const worth = (hits) => new Set(hits.map((hit) => hit.phrase)).size - 0.5 * !!hits[0].element.closest(FOLDED);
  const [best] = [...blocks.values()].sort((a, b) => worth(b) - worth(a));
  if (best) {
    const { element } = best[0];
    for (let fold; (fold = element.closest("details:not([open])")); ) fold.open = true;
    const reveal = async () => {
      await document.fonts.ready;
      target.scrollIntoView({ behavior: "instant" });
      if (element.getBoundingClientRect().bottom > 0.9 * innerHeight) {
        element.scrollIntoView({ block: "center", behavior: "instant" });
      }
    };
    // Until the page has loaded, the browser keeps returning to the section's heading.
    if (document.readyState === "complete") reveal();
    else addEventListener("load", () => setTimeout(reveal));
  }
}
