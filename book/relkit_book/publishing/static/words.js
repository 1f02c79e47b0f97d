// Splits text into words, each in the one spelling in which the search compares them.
"use strict";

const GREEK = `alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho
  sigma sigma tau upsilon phi chi psi omega`.split(/\s+/); // in Unicode's order, with both sigmas

// British to American. Text and query are both changed, so a rule that goes too far does little harm.
const SPELLINGS = [
  [/(?<=g)eing$/, "ing"],
  [/(?<=...[iy])s(?=e[dsr]?$|ers$|ing$|ations?$|able$)/, "z"],
  [/(?<=...)our/, "or"],
  [/(?<=..[tb])re(?=s?$)/, "er"],
  [/(?<=..[ae])ll(?=ed$|ing$|ers?$)/, "l"],
  [/(?<=..en)c(?=es?$)/, "s"],
  [/(?<=og)ue(?=s?$)/, ""],
];

function spelling(word) {
  const plain = word.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase(); // ё is е, and é is e
  const letter = /^[α-ω]$/.test(plain) && GREEK[plain.charCodeAt(0) - "α".charCodeAt(0)];
  return letter || SPELLINGS.reduce((text, [rule, to]) => text.replace(rule, to), plain);
}

// A Greek letter is a word by itself, so δT is "delta" and "t", as is the TeX \delta T.
function wordsOf(text) {
  const found = text.matchAll(/[\p{sc=Greek}µ]|(?:(?!\p{sc=Greek})[\p{L}\p{N}\p{M}])+/gu);
  return [...found].map(({ 0: word, index }) => ({ word: spelling(word), start: index, end: index + word.length }));
}

// Where any of the `phrases`, each a list of words, stands among `words`.
function placesOf(phrases, words) {
  return words.flatMap(({ start }, at) => {
    const phrase = phrases.find((phrase) => phrase.every((word, i) => words[at + i]?.word === word));
    return phrase ? { start, end: words[at + phrase.length - 1].end, phrase: phrase.join("-") } : [];
  });
}

// Puts a <mark> round each of these places in a text node.
function mark(node, places) {
  let limit = node.length;
  return places.toReversed().flatMap(({ start, end, phrase }) => {
    if (end > limit) return [];
    limit = start;
    const range = new Range(), element = document.createElement("mark");
    range.setStart(node, start);
    range.setEnd(node, end);
    range.surroundContents(element);
    return { element, phrase };
  });
}
