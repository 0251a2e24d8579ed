# FORWARD
from learnwalk.model.theory.exposure import faded_sums
