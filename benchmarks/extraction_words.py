"""Check the words read from each public book against a count made without the parsers.

The count strips markup by regular expressions from every file that the account does not name as
passed over. Run: python benchmarks/extraction_words.py BOOKS
"""

import re
import warnings

from public_books import PUBLIC_BOOKS, books_folder

from learnwalk.text.book import Book, open_book
from learnwalk.text.document import Paragraph

WORD = re.compile(r"[^\W\d_]{2,}")
ENVIRONMENTS = (
    r"equation|align|alignat|multline|gather|eqnarray|displaymath|mathpar\w*|narrowmultline|figure"
    r"|table|tabular|tikzpicture|verbatim|lstlisting|minted|prooftree|oltableau|derivation|comment"
)
TAGS = (
    "m|me|men|md|mdn|c|cd|pre|code|sage|program|console|figure|image|table|tabular|idx|notation"
    "|title|caption|metadata|docinfo|m:math"
)
LATEX = [
    r"(?<!\\)%[^\n]*|\A.*?\\begin\{document\}",
    rf"\\begin\{{({ENVIRONMENTS})\*?\}}.*?\\end\{{\1\*?\}}",
    r"\\\\|\\\$",
    r"\$\$.*?\$\$|\$.*?\$|\\\[.*?\\\]|\\\(.*?\\\)",
    r"\\(\w*(label|ref|index|cite|section|chapter|import|input|include|fileid)\w*|begin|end|texttt)"
    r"\*?(\[[^\]]*\]|\{([^{}]|\{[^{}]*\})*\})+",
    r"\\[a-zA-Z@]+",
]
XML = [r"<!--.*?-->", rf"<({TAGS})(\s[^<>]*)?(?<!/)>.*?</\1>", r"<[^<>]*>|&\w+;"]
NOT_PROSE = {
    ".tex": LATEX,
    **dict.fromkeys((".xml", ".ptx", ".cnxml"), XML),
    ".Rmd": [
        r"```.*?```|<!--.*?-->",
        r"`[^`]*`|\]\([^)]*\)|\\index\{[^}]*\}|\\@ref\([^)]*\)|^[#|].*?$",
    ],
    ".asc": [
        r"^(----|\|===)$.*?^\1$",
        r"`[^`\n]*`|<<.*?>>|\(\(\(.*?\)\)\)|http\S+|^([=.\[]|\w+::).*?$",
    ],
    ".rst": [
        r"(?-s:^( *)\.\. (?:activecode|sourcecode|code|code-block|codelens|raw|index|image|figure"
        r"|toctree|datafile|showeval|math|table| ?Copyright).*\n(?:\n|\1 .*\n)*"
        r"|^( +)(?:~~~~|-----) *\n(?:\n|\2.*\n)*|^ *\.\. .*|^ *:(?!answer_|feedback_)\w+:(?!`).*"
        r"|^ *:\w+:|^.+\n[-=:~^]{4,}$|``.*?``|<http\S+>|^ *[+|].*)"
    ],
}


def counted_apart(book: Book) -> int:
    """Return the words in a book's files, counted by striking out whatever is not prose."""
    named = {name.rstrip(".,") for note in book.notes for name in note.split()}
    words = 0
    for path in book.path.rglob("*"):
        name = path.relative_to(book.path)
        if path.suffix in NOT_PROSE and not named & {str(name), *(f"{up}/" for up in name.parents)}:
            text = path.read_text(errors="replace")
            for pattern in NOT_PROSE[path.suffix]:
                text = re.sub(pattern, " ", text, flags=re.DOTALL | re.MULTILINE)
            words += len(WORD.findall(text))
    return words


def main() -> None:
    """Print a row for each book, read from its top folder."""
    books = books_folder(__doc__)
    warnings.simplefilter("ignore")
    print("book | chapters | words read | left out | counted apart | difference")
    for name in (*PUBLIC_BOOKS, "thinkcspy/_sources"):
        book = open_book(books / name)
        every = [block for block in book.document.blocks if isinstance(block, Paragraph)]
        total, read = (
            sum(len(WORD.findall(paragraph.text)) for paragraph in paragraphs)
            for paragraphs in (every, book.outline.paragraphs)
        )
        apart = counted_apart(book)
        print(
            f"{name} | {len(book.outline.chapters)} | {read:,} | {total - read:,} | "
            f"{apart:,} | {read / (apart - (total - read)) - 1:+.1%}",
            flush=True,
        )


if __name__ == "__main__":
    main()
