# FORWARD
from learnwalk.model.theory.refined import rows_at
