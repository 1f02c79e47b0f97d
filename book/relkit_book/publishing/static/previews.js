// Shows an equation or a figure beside a reference to it: on hover, on keyboard focus and on a tap.
"use strict";
{
  const article = document.querySelector(".bd-article");
  const box = Object.assign(document.createElement("div"), { id: "preview", role: "tooltip" });
  const loaded = new Map();
  let current, timer, touched;

  // A script that previews.py wrote leaves its HTML on its own element.
  const load = (src) => {
    const script = Object.assign(document.createElement("script"), { src });
    return new Promise((done) => {
      script.onload = script.onerror = () => done(script.matter);
      document.head.append(script);
    });
  };

  const matterOf = async (link) => {
    const { preview } = link.dataset;
    if (preview && !loaded.has(preview)) loaded.set(preview, load(preview));
    const own = document.getElementById(decodeURIComponent(link.hash.slice(1)));
    let html = preview ? await loaded.get(preview) : own?.closest("div.math, figure")?.outerHTML;
    if (!html) return null;
    if (document.querySelector("mjx-container:not(#preview *)")) html = html.replace(/@font-face[^}]*}/g, "");
    const template = document.createElement("template");
    template.innerHTML = html
      .replace(/( id="|url\(#|<use [^>]*href="#)/g, "$1preview-")
      .replace(/url\("([^"]*\.woff)"\)/g, (_, file) => `url("${new URL(file, link.href)}")`);
    const matter = template.content;
    for (const part of matter.querySelectorAll("script, .rk-desk, .headerlink")) part.remove();
    for (const inner of matter.querySelectorAll("a[href]")) inner.replaceWith(...inner.childNodes);
    for (const image of matter.querySelectorAll("img")) image.src = new URL(image.getAttribute("src"), link.href);
    return matter;
  };

  // Under the link, or above it if there is more room there. The page's header takes 56 px.
  const place = (link) => {
    const frame = article.getBoundingClientRect(), at = link.getBoundingClientRect();
    const above = at.top - 56, below = innerHeight - at.bottom;
    box.style.cssText = "";
    fitFormulas(0.6, box);
    const under = box.offsetHeight + 12 < below || below > above;
    box.style.maxHeight = `${Math.max(under ? below : above, 120) - 12}px`;
    const left = (at.left + at.right - box.offsetWidth) / 2 - frame.left;
    box.style.left = `${Math.max(6, Math.min(left, frame.width - box.offsetWidth - 6))}px`;
    box.style.top = `${(under ? at.bottom + 6 : at.top - box.offsetHeight - 6) - frame.top}px`;
  };

  const hide = () => {
    clearTimeout(timer);
    current?.removeAttribute("aria-describedby");
    current = null;
    box.remove();
  };

  // Resolves to false if there is nothing to show.
  const show = async (link) => {
    hide();
    current = link;
    const matter = await matterOf(link);
    if (!matter || current !== link) return Boolean(matter);
    const go = { href: link.href, className: "onward", tabIndex: -1, textContent: "Go there" };
    box.replaceChildren(matter, Object.assign(document.createElement("a"), go));
    article.append(box);
    link.setAttribute("aria-describedby", box.id);
    place(link);
    document.fonts.ready.then(() => current === link && place(link));
    return true;
  };

  const linkOf = (event) => event.target.closest?.("a[data-preview]");
  document.addEventListener("pointerover", (event) => {
    if (event.pointerType !== "mouse") return;
    const link = linkOf(event);
    clearTimeout(timer);
    if (link && link !== current) timer = setTimeout(show, 150, link);
    else if (!link && !box.contains(event.target) && !current?.matches(":focus-visible")) {
      timer = setTimeout(hide, 250); // time for the pointer to cross into the box
    }
  });
  document.addEventListener("focusin", (event) => {
    if (linkOf(event)?.matches(":focus-visible")) show(event.target);
    else if (!linkOf(event) && !box.contains(event.target)) hide();
  });
  document.addEventListener("keydown", (event) => {
    touched = false;
    if (event.key === "Escape") hide();
  });
  document.addEventListener("pointerdown", (event) => {
    touched = event.pointerType !== "mouse";
    if (!linkOf(event) && !box.contains(event.target)) hide();
  });
  // A finger cannot hover, so its first tap shows and its second follows the link.
  document.addEventListener("click", (event) => {
    const link = linkOf(event);
    if (link && touched && link !== current) {
      event.preventDefault();
      show(link).then((shown) => shown || location.assign(link.href));
    } else if (event.target.closest("a")) setTimeout(hide);
  });
}
