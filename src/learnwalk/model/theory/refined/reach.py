# FORWARD
from learnwalk.model.theory.refined import reach_of
from learnwalk.network.temporal import with_edges
