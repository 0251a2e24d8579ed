# FORWARD
from learnwalk.campaign.stages.summary_stages import DRAWN_FROM, FIGURES
