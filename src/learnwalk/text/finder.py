# FORWARD
from learnwalk.text.matching import ConceptMatcher as ConceptFinder
