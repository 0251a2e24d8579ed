# FORWARD
from learnwalk.campaign.stages.summary_stages import PAGE
