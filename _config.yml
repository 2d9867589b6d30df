title: ReversedQ, line by line
author: the reversedq contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", "_build", "**.ipynb_checkpoints"]

execute:
  execute_notebooks: "off" # papermill has executed them already

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

bibtex_bibfiles: [book/references.bib]

sphinx:
  extra_extensions:
    - sphinx-mathjax-offline
    - sphinx_reredirects
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
  local_extensions:
    figures: book/_ext
    no_thebe: book/_ext
    page_scripts: book/_ext
    plain_markdown: book/_ext
    repository: book/_ext
    solutions: book/_ext
  recursive_update: true
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_reference_style: author_year
    html_css_files: [book.css]
    html_show_search_summary: false # a book opened from disk cannot fetch its own pages
    html_static_path: [book/_static]
    html_theme_options:
      navbar_persistent: [] # or the menu button is dead and there are two search bars
    myst_heading_anchors: 3 # so that a link to a section works here as it does in JupyterLab
    napoleon_use_ivar: true
    nb_code_prompt_hide: Hide
    nb_code_prompt_show: Show code
    nb_render_markdown_format: myst
    redirects: # from pages that earlier editions had
      notebooks/03_reproduction: 10_report.html
      notebooks/12_lock_rows: 11_open_points.html
      notebooks/15_sensitivity: 12_sensitivity.html
