# FORWARD
from learnwalk.text.formats import parse_file as read_file
