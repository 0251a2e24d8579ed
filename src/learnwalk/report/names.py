# FORWARD
# For the report: give the language, as in ConceptMatcher(net.concepts, net.language), and replace
# `_shared` of comparison.py by ConceptMatcher(other.concepts, other.language).pair_with(net.concepts).
from learnwalk.text.matching import ConceptMatcher as Names
from learnwalk.text.matching import holds_name
