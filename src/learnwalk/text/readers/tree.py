# FORWARD
from learnwalk.text.formats.elements import Element, local_name
