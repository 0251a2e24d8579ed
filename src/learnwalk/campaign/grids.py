# FORWARD
from learnwalk.campaign.presets import Grid, read_preset
