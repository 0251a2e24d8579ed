# FORWARD
from learnwalk.text.formats.latex import expansion
