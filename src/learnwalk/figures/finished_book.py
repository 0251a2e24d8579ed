# FORWARD
from learnwalk.figures.index_page import DrawnBook as FinishedBook
