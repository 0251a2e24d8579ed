# FORWARD
from learnwalk.tables.cells import ERROR_VALUE
