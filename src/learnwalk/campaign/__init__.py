"""A campaign is a folder of jobs and of the results that are stored for them.

Start at `campaign.py`, which opens one, and `tasks.py`, which says when a result is done.
`stages/` says what each built-in operation stores, and `query.py` reads it back as tables.
Nothing here runs an operation: that is the work of `learnwalk.workflow`.
"""
