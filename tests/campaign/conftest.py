from campaign_fixtures import empty, finished, fresh, no_scheduler  # noqa: F401
