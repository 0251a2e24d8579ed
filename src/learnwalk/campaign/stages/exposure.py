# FORWARD
from learnwalk.campaign.stages.theory_stages import EXPOSURE
from learnwalk.campaign.stages.theory_stages import StoredTheory as Theory
