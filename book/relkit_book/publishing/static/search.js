// Lists the sections that hold every word asked for: chapters first, the API last.
"use strict";

const SECTIONS = PAGES.flatMap(({ url, rank, sections }) =>
  sections.map(([anchor, heading, text], index) => {
    return { url, rank, anchor, heading, text, page: sections[0][1], opensPage: index === 0 };
  }),
);
for (const section of SECTIONS) [section.inHeading, section.inText] = [section.heading, section.text].map(wordsOf);
// Each word of the book, with the way in which the book spells it.
const SPELLED = new Map(
  SECTIONS.flatMap(({ heading, inHeading, text, inText }) =>
    [[heading, inHeading], [text, inText]].flatMap(([whole, words]) => words.map((w) => [w.word, whole.slice(w.start, w.end)])),
  ),
);
const VOCABULARY = [...SPELLED.keys()];
const plainWords = (text) => wordsOf(text).map(({ word }) => word);

// What a word and its stem both begin with: "repairs" finds "repaired", and «отказов» finds «отказ».
function root(word) {
  const isRussian = /\p{sc=Cyrillic}/u.test(word);
  let stem = isRussian ? word.replace(/([аеиоуыьэюя]+(в|м|ми|х|го|му)?)$/, "") : new Stemmer().stemWord(word);
  while (!word.startsWith(stem)) stem = stem.slice(0, -1);
  return stem.length < 4 && isRussian ? word.slice(0, 4) : stem.length < 3 ? word : stem;
}

// The book's words that count as this one. A symbol is only itself.
function formsOf(word) {
  const start = root(word), isSymbol = word.length < 3 || GREEK.includes(word);
  return VOCABULARY.filter((known) => (isSymbol ? known === word : known.startsWith(start)));
}

// The Damerau–Levenshtein distance: the letters to add, drop, change or swap.
function distance(a, b) {
  const d = [...Array(a.length + 1)].map((_, i) => [...Array(b.length + 1)].map((_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      d[i][j] = Math.min(d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] !== b[j - 1]));
      if (a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] && i > 1) d[i][j] = Math.min(d[i][j], d[i - 2][j - 2] + 1);
    }
  }
  return d[a.length][b.length];
}

function nearest(word) {
  for (let edits = 1; edits <= Math.min(2, (word.length - 1) / 4); edits++) {
    const found = VOCABULARY.find((known) => Math.abs(known.length - word.length) <= edits && distance(word, known) <= edits);
    if (found) return found;
  }
}

// The two words that stand together in the book and were typed as one: "deltaT", "semimarkov".
function halves(word) {
  const cuts = [...word].map((_, at) => [word.slice(0, at), word.slice(at)]);
  const known = cuts.filter((pair) => pair.every((half) => SPELLED.has(half)));
  return known.find((pair) => SECTIONS.some((section) => placesOf([pair], section.inText).length));
}

// A term is a list of readings, any of which will do. A reading is a list of words that stand together.
function termsOf(query) {
  const guesses = [], words = plainWords(query);
  let terms = [];
  while (words.length) {
    const word = words.shift(), pair = [word, words[0]];
    const isSymbol = pair.some((part) => GREEK.includes(part)) && pair.some((part) => /^[^a]$/.test(part));
    const guess = isSymbol || formsOf(word).length ? null : (halves(word) ?? (!/\d/.test(word) && nearest(word)));
    if (typeof guess === "string") guesses.push(SPELLED.get(guess));
    terms.push([isSymbol ? [word, words.shift()] : [guess || word].flat()]);
  }
  // The glossary's longest terms first, so that «интенсивность отказов» is not read word by word.
  const entries = PAGES.flatMap((page) => page.glossary).map((entry) => entry.map(plainWords));
  for (const [russian] of entries.toSorted((a, b) => b[0].length - a[0].length)) {
    const asked = russian.map((word) => terms.find(([[first, more], other]) => !more && !other && root(first) === root(word)));
    if (asked.includes(undefined)) continue;
    const english = entries.filter(([other]) => `${other}` === `${russian}`).map((entry) => entry[1]);
    terms = terms.flatMap((term) => (term === asked[0] ? [[russian, ...english]] : asked.includes(term) ? [] : [term]));
  }
  const telling = terms.filter(([words]) => words.length > 1 || !stopwords.includes(words[0]));
  return { terms: telling.length ? telling : terms, guesses };
}

// Where `words` has one of the `forms[0]`, then one of the `forms[1]`, and so on: the phrases found.
function occurrences(forms, words) {
  return words.flatMap((_, at) =>
    forms.every((set, i) => set.has(words[at + i]?.word)) ? [words.slice(at, at + forms.length).map((w) => w.word)] : [],
  );
}

function search(terms) {
  const wanted = terms.map((readings) => readings.map((words) => words.map((word) => new Set(formsOf(word)))));
  const whole = wanted.flatMap(([first]) => first);
  const found = SECTIONS.flatMap((section) => {
    const weighed = (forms) => [...Array(5).fill(occurrences(forms, section.inHeading)).flat(), ...occurrences(forms, section.inText)];
    const hits = wanted.map((readings) => readings.flatMap(weighed));
    const fewest = Math.min(...hits.map((phrases) => phrases.length));
    if (!fewest) return [];
    const together = terms.length > 1 ? weighed(whole) : hits[0];
    const length = Math.log(section.inText.length + 100); // a long section mentions everything
    const score = Math.log1p(fewest) + 3 * Math.log1p(together.length) + section.opensPage - 2 * length;
    const phrases = [...new Set([...together, ...hits.flat()].map(String))].map((words) => words.split(","));
    return { ...section, score, together, phrases };
  });
  return found.sort((a, b) => a.rank - b.rank || b.score - a.score);
}

addEventListener("DOMContentLoaded", () => {
  const query = (new URLSearchParams(location.search).get("q") ?? "").trim();
  for (const box of document.querySelectorAll("input[name=q]")) box.value = query;
  const { terms, guesses } = termsOf(query);
  if (!terms.length) return;
  const found = search(terms);

  const add = (parent, tag, properties) => parent.appendChild(Object.assign(document.createElement(tag), properties));
  const results = document.getElementById("search-results");
  const total = found.length === 1 ? "1 section mentions" : `${found.length} sections mention`;
  const guessed = found.length && guesses.length ? `, if you meant “${guesses.join("” and “")}”` : "";
  add(results, "p", { role: "status", textContent: `${total} “${query}”${guessed}.` });
  const list = add(results, "ul", { className: "search" });
  for (const { url, anchor, page, heading, text, inText, together, phrases } of found) {
    const item = add(list, "li");
    const marks = new URLSearchParams({ mark: phrases.map((words) => words.join("-")).join(" ") });
    add(item, "a", { href: `${url}?${marks}#${anchor}`, textContent: heading });
    if (page !== heading) add(item, "span", { className: "found-in", textContent: ` in ${page}` });
    const at = (placesOf(together, inText)[0] ?? placesOf(phrases, inText)[0])?.start ?? 0;
    const start = at > 90 ? text.indexOf(" ", at - 90) + 1 : 0;
    let snippet = (start ? "… " : "") + text.slice(start, start + 240);
    if (start + 240 < text.length) snippet = snippet.replace(/\S*$/, "…");
    const context = add(item, "p", { className: "context" }).appendChild(new Text(snippet));
    mark(context, placesOf(phrases, wordsOf(snippet)));
  }
});
