from campaign_fixtures import *  # noqa: F403
