# FORWARD
from learnwalk.network.edges import edge_fault, rows_of_four
