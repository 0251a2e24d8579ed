# FORWARD
from learnwalk.text.sentences import Prose, prose_of
