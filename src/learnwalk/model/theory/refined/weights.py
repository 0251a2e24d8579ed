# FORWARD
from learnwalk.model.numerics import ratio
