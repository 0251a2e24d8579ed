"""A campaign is a folder of jobs and of the results that are stored for them.

Start at `campaign.py`, which opens one, and `tasks.py`, which says when a result is current.
`code.py` and `syntax.py` tell the versions of project.py's code apart.
`stages/` says what each built-in operation stores, and `query.py` reads it back as tables.
Running the operations in their order is the work of `learnwalk.workflow`.
"""
