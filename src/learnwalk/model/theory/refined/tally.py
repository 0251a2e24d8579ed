# FORWARD
from learnwalk.model.theory.refined import refined_memories, refined_metrics
