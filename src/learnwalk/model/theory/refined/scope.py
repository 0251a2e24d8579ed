# FORWARD
from learnwalk.model.theory.refined import STRONG_GAMMA, refined_holds, warn_if_rough
