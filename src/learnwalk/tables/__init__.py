"""Read any table that a user saved, whatever its rows mean.

`table_files.read_table` is the way in, from text, a workbook, Parquet or a DataFrame. It gives a
`table.Table`, whose header has been found. `delimited` splits text into rows, and `cells` reads
numbers, times and names. `roles` takes the user's `--columns`, and says which were read.
`name_lists` is for lists, whose lines need not have the same cells.
"""
