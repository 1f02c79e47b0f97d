title: Reliability of Aging and Maintained Equipment
author: ""
copyright: ""
only_build_toc_files: true
exclude_patterns: [".*", _build, benchmarks, dist, docs, notebooks, relkit, tests]

# `relkit book` runs the chapters itself, several at once, and hands Sphinx the results.
# These settings make a plain `jupyter-book build --all .` work too.
execute:
  execute_notebooks: inline
  eval_regex: ".+"
  timeout: 600

parse:
  myst_enable_extensions:
    [amsmath, attrs_inline, colon_fence, deflist, dollarmath, html_image, linkify, substitution,
     tasklist]

latex:
  use_jupyterbook_latex: false

html:
  use_multitoc_numbering: false

sphinx:
  config:
    # The whole list, because the default one has Thebe, whose script fails even when it is off.
    extensions:
      - myst_nb
      - jupyter_book
      - sphinx_book_theme
      - sphinx_copybutton
      - sphinx_design
      - sphinx_external_toc
      - sphinx_togglebutton
      - sphinx.ext.autodoc
      - sphinx.ext.intersphinx
      - sphinx.ext.mathjax
      - sphinx.ext.napoleon
      - sphinxcontrib.bibtex
      - relkit_book.publishing.extension
    language: en
    bibtex_bibfiles: [book/references.bib]
    bibtex_default_style: papers-first
    math_numfig: false
    numfig_format: {figure: "Figure %s", exercise: "Exercise %s"}
    default_role: code
    myst_heading_anchors: 6
    # Any other warning fails the build. After these the page still shows all that was written.
    suppress_warnings: [design.card_legacy, misc.highlighting_failure, myst.domains, myst.header]
    myst_linkify_fuzzy_links: false  # or README.md would be a web address
    autodoc_member_order: bysource
    autodoc_typehints: none
    napoleon_use_rtype: false
    napoleon_use_param: false
    napoleon_use_ivar: true
    napoleon_attr_annotations: false
    toc_object_entries: false
    html_context: {default_mode: auto}  # left unset, the theme logs an error on every page
    html_copy_source: false
    html_show_copyright: false
    html_use_index: false
    html_domain_indices: false
    html_theme_options:
      search_bar_text: Search this book
      home_page_in_toc: true
      back_to_top_button: false  # it would float over the sliders
      use_download_button: false
      use_fullscreen_button: false
      footer_content_items: []
      navbar_persistent: []  # else a second bar, holding only a second search box
    copybutton_exclude: ".linenos, .gp, .go, .gt, .gr"  # line numbers, prompts and output
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_merge_streams: true
    nb_render_markdown_format: myst
    # A slider figure has a widget for Jupyter and HTML for the site. The site takes the HTML.
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides: [["*", "application/vnd.jupyter.widget-view+json", null]]
