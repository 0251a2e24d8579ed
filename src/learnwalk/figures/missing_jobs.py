# FORWARD
from learnwalk.figures.series import remedies as remedies
