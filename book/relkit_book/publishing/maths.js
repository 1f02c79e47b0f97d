// Runs at build time, in engine.py's engine, which has neither a DOM nor modules.
var global = globalThis;

function start(sources, components, tex) {
  const run = (name) => void (0, eval)(sources[name]);
  globalThis.MathJax = {
    loader: {
      load: components,
      paths: { mathjax: "/mathjax" },
      require: (path) => run(path.slice("/mathjax/".length, -".js".length)),
    },
    startup: { typeset: false, adaptor: "liteAdaptor" },
    // A mistake must stop the build, and not be set in red.
    tex: { ...tex, packages: { "[-]": ["noundefined", "noerrors"] }, formatError(_, error) { throw error; } },
    chtml: { fontURL: "@fonts@", matchFontHeight: false },
  };
  run("startup");
  return true;
}

function typeset(formulas) {
  const { adaptor, output } = MathJax.startup;
  output.clearCache(); // so that the style lists only this page's glyphs
  const done = [];
  for (const [formula, display] of formulas) {
    try {
      MathJax.texReset();
      done.push(adaptor.outerHTML(MathJax.tex2chtml(formula, { display })));
    } catch (error) {
      return { formula, error: error.message };
    }
  }
  return { formulas: done, style: adaptor.textContent(MathJax.chtmlStylesheet()) };
}
