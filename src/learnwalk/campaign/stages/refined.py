# FORWARD
from learnwalk.campaign.stages.theory_stages import REFINED, why_left_out
