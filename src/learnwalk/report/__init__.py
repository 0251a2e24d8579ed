"""Tell an author which concepts a book treats thinly, and which small edits would change that.

`analysis.make_report` computes a report, and `report_page.write_report` writes it as a page with
its tables. A report is about a `reported_book` and an `audience`. The other modules each supply one
part of it: `order`, `key_concepts`, `passages`, `plain_count`, `edits`, `false_connections` and
`side_by_side`.
"""
