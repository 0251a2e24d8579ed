# FORWARD
from learnwalk.network.temporal import ADD_AGAIN
