# FORWARD
from learnwalk.model.numerics import ratio
from learnwalk.model.theory.refined._weights import edge_flow, time_spent, transitions_after
