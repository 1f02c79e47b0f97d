// Opens folds: those that were open before a reload or Back, one that a link leads into, and all for paper.
"use strict";
{
  const folds = [...document.querySelectorAll(".bd-article details")];
  const key = `folds ${location.pathname}`;
  try {
    for (const index of JSON.parse(sessionStorage.getItem(key)) ?? []) {
      if (folds[index]) folds[index].open = true;
    }
    const save = () => sessionStorage.setItem(key, JSON.stringify(folds.flatMap((f, i) => (f.open ? i : []))));
    document.addEventListener("toggle", save, true);
  } catch {
    // The reader has forbidden storage.
  }

  const unfoldTarget = () => {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    for (let fold; (fold = target?.closest("details:not([open])")); ) {
      fold.open = true;
      target.scrollIntoView();
    }
  };
  addEventListener("hashchange", unfoldTarget);
  if (!/reload|back/.test(performance.getEntriesByType("navigation")[0]?.type)) unfoldTarget();

  // As in the PDF, the code that only draws a figure or a table stays out.
  let opened = [];
  addEventListener("beforeprint", () => {
    opened.push(...folds.filter((fold) => !fold.open && !fold.matches(".cell:has(figure, table) > .hide")));
    for (const fold of opened) fold.open = true;
    for (const image of document.images) image.loading = "eager";
  });
  addEventListener("afterprint", () => {
    for (const fold of opened) fold.open = false;
    opened = [];
  });
}
