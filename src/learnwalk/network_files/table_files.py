# FORWARD
from learnwalk.tables.table_files import (
    WORKBOOK_SUFFIXES,
    is_frame,
    read_table,
    refuse_other_spreadsheet,
)
