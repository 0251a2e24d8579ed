# FORWARD
from learnwalk.text.book import parse_book as load_document
