# FORWARD
from learnwalk.text.book_files import BookFiles as Sources
from learnwalk.text.book_files import refuse_huge_package
