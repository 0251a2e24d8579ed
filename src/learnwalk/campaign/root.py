# FORWARD
from learnwalk.campaign.configuration import find_root
