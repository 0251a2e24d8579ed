# FORWARD
from learnwalk.fitting.best_fit import Fit, fit
