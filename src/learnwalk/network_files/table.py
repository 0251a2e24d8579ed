# FORWARD
from learnwalk.tables.cells import DATES, as_cell
from learnwalk.tables.table import SAMPLE_ROWS, Row, Spellings, Table, find_columns, plain_label
