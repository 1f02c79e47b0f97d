// Lists the sections that hold every word asked for: chapters first, the API last.
"use strict";

addEventListener("DOMContentLoaded", () => {
  const query = (new URLSearchParams(location.search).get("q") ?? "").trim();
  for (const box of document.querySelectorAll("input[name=q]")) box.value = query;
  const all = query.toLowerCase().match(/[\p{L}\p{N}_]+/gu) ?? [];
  const telling = all.filter((word) => !stopwords.includes(word));
  // A word matches whatever begins as it and its stem both do: "repairs" finds "repaired".
  const roots = (telling.length ? telling : all).map((word) => {
    let stem = new Stemmer().stemWord(word);
    while (!word.startsWith(stem)) stem = stem.slice(0, -1);
    return `(?<![\\p{L}\\p{N}])${stem.length < 3 ? word : stem}[\\p{L}\\p{N}]*`;
  });
  if (!roots.length) return;
  const words = roots.map((root) => new RegExp(root, "giu"));
  const phrase = new RegExp(roots.join("[^\\p{L}\\p{N}]+"), "giu");
  const count = (text, pattern) => text.match(pattern)?.length ?? 0;

  const found = [];
  for (const { url, rank, sections } of PAGES) {
    for (const [anchor, heading, text] of sections) {
      const hits = words.map((word) => 5 * count(heading, word) + count(text, word));
      if (hits.includes(0)) continue;
      const together = 5 * count(heading, phrase) + count(text, phrase);
      const opensPage = anchor === sections[0][0];
      const score = Math.log1p(Math.min(...hits)) + 3 * Math.log1p(together) + opensPage;
      found.push({ url: `${url}#${anchor}`, page: sections[0][1], rank, heading, text, score });
    }
  }
  found.sort((a, b) => a.rank - b.rank || b.score - a.score);

  const add = (parent, tag, properties) =>
    parent.appendChild(Object.assign(document.createElement(tag), properties));
  const results = document.getElementById("search-results");
  const total = found.length === 1 ? "1 section mentions" : `${found.length} sections mention`;
  add(results, "p", { role: "status", textContent: `${total} “${query}”.` });
  const list = add(results, "ul", { className: "search" });
  for (const { url, page, heading, text } of found) {
    const item = add(list, "li");
    add(item, "a", { href: url, textContent: heading });
    if (page !== heading) add(item, "span", { className: "found-in", textContent: ` in ${page}` });
    const at = [phrase, ...words].map((pattern) => text.search(pattern)).find((i) => i >= 0) ?? 0;
    const start = at > 90 ? text.indexOf(" ", at - 90) + 1 : 0;
    let snippet = text.slice(start, start + 240);
    if (start + 240 < text.length) snippet = snippet.replace(/\S*$/, "…");
    const context = add(item, "p", { className: "context", textContent: start ? "… " : "" });
    snippet.split(new RegExp(`(${roots.join("|")})`, "iu")).forEach((part, index) => {
      add(context, index % 2 ? "mark" : "span", { textContent: part });
    });
  }
});
