"""Tell an author which concepts readers may miss, and which small edits would help.

`analysis.make_report` computes a report, and `report_page.write_report` writes it as a page with
its tables. A report is about a `reported_book` and an `audience`. The other modules each supply one
part of it: `key_concepts`, `passages`, `edits`, `false_connections` and `side_by_side`.
"""
