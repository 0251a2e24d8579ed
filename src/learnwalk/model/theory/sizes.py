# FORWARD
from learnwalk.model.theory import check_exposure_fits
