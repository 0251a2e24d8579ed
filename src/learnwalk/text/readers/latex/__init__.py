"""Read LaTeX without running TeX, so that a book needs none of its packages."""
