# FORWARD
from learnwalk.model.numerics import inlined, kernel, per_network
from learnwalk.network.temporal import check_network
