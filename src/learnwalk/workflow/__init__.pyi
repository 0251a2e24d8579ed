from . import science as science
from .bodies import perform as perform
from .campaign_project import CampaignProject as CampaignProject
from .conditions import done as done
from .conditions import grouped_for as grouped_for
from .conditions import stages as stages
from .conditions import usable as usable
from .creation import init_command as init_command
