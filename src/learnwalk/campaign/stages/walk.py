# FORWARD
from learnwalk.campaign.stages.job_stages import WALK, load_walk
