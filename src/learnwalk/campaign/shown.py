# FORWARD
from learnwalk.campaign.studies import PANELS, POINTS, evenly_spaced, refined_taus
from learnwalk.campaign.studies import MOST_VALUES_DRAWN as VALUES_SHOWN
from learnwalk.campaign.studies import drawn_series as shown_grids
