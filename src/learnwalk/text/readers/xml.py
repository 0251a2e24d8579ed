# FORWARD
from learnwalk.text.formats.xml import xml_tree as parse_xml
