# FORWARD
from learnwalk.text.formats.epub import parse_unzipped_epub as read_unzipped_epub
