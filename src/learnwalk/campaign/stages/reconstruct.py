# FORWARD
from learnwalk.campaign.stages.job_stages import RECONSTRUCT
