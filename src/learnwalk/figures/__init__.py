"""Draw the paper's figures and judge its claims, from a campaign's stored results.

Results become tables, and tables become figures and verdicts. So the CSV files beside a figure
hold exactly what it shows.

- `draw` has the two operations: one book's figures, and then the page for all books.
- `series` reads the results that a figure shows, and lists the jobs that it lacks.
- `paper/` has a file for each figure, with its tables, its panels and the claims about it.
  `paper_figure` and `claims` say what those are made of.
- `curves`, `canvas` and `style` hold what several figures draw in the same way.
- `rendering` draws the changed figures in parallel, and `picture_files` turns each into bytes.
- `index_page` makes `figures/index.html`.
"""
