# FORWARD
from learnwalk.campaign.bookshelf import Books, nearest_books
from learnwalk.campaign.jobs import check_book_name as check_name
