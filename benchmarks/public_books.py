"""List the eleven open textbooks that the benchmarks read, and fetch them.

learnwalk does not distribute these books. To fetch them with git, each into a folder of its name:

    python benchmarks/public_books.py FOLDER [NAME ...]

Then give FOLDER to any benchmark that asks for it. The figures in docs/ were measured on copies
without the books' images and programs, and with one link in thinkcspy replaced.
"""

import argparse
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class PublicBook:
    """A public book is known by the place and the commit at which its source is published."""

    title: str
    credit: str
    """The authors and the licence."""
    repository: str
    """The owner and name on GitHub."""
    commit: str
    main_file: str
    """The main file or the manifest, relative to `folder`."""
    folder: str = "."
    """The book's folder in the repository."""

    @property
    def address(self) -> str:
        """Return the address that git clones."""
        return f"https://github.com/{self.repository}"


PUBLIC_BOOKS = {
    "advanced-r": PublicBook(
        "Advanced R",
        "Hadley Wickham, CC BY-NC-SA 4.0",
        "hadley/adv-r",
        "63ea8d94",
        "_bookdown.yml",
    ),
    "austin": PublicBook(
        "Understanding Linear Algebra",
        "David Austin, CC BY 4.0",
        "davidaustinm/ula",
        "a895a539",
        "ula.xml",
        folder="src",
    ),
    "beezer": PublicBook(
        "A First Course in Linear Algebra",
        "Robert A. Beezer, GFDL 1.2 or later",
        "rbeezer/fcla",
        "91816790",
        "fcla.xml",
        folder="src2",
    ),
    "hefferon": PublicBook(
        "Linear Algebra",
        "Jim Hefferon, GFDL or CC BY-SA 2.5",
        "ifduyue/linear-algebra",
        "df2262e0",
        "book.tex",
        folder="src",
    ),
    "hott": PublicBook(
        "Homotopy Type Theory",
        "The Univalent Foundations Program, CC BY-SA 3.0",
        "HoTT/book",
        "578b85cc",
        "hott-online.tex",
    ),
    "open-logic": PublicBook(
        "The Open Logic Text",
        "Open Logic Project, CC BY 4.0",
        "OpenLogicProject/OpenLogic",
        "9620cc73",
        "open-logic-complete.tex",
    ),
    "openintro": PublicBook(
        "OpenIntro Statistics",
        "OpenIntro, CC BY-SA 3.0",
        "OpenIntroStat/openintro-statistics",
        "fee25091",
        "main.tex",
    ),
    "paradigmen": PublicBook(
        "Programmierparadigmen",
        "Martin Thoma, MIT",
        "MartinThoma/LaTeX-examples",
        "2286e6e3",
        "Programmierparadigmen.tex",
        folder="documents/Programmierparadigmen",
    ),
    "pro-git": PublicBook(
        "Pro Git",
        "Scott Chacon and Ben Straub, CC BY-NC-SA 3.0",
        "progit/progit2",
        "55b541e9",
        "progit.asc",
    ),
    "psychology": PublicBook(
        "Psychology 2e",
        "OpenStax, CC BY-NC-SA 4.0",
        "openstax/osbooks-psychology",
        "de7e40c9",
        "collections/psychology-2e.collection.xml",
    ),
    "thinkcspy": PublicBook(
        "How to Think Like a Computer Scientist",
        "Runestone Interactive, GFDL 1.3",
        "RunestoneInteractive/thinkcspy",
        "b783f548",
        "pretext/thinkcspy.ptx",
    ),
}
"""The books, by the name of the folder in which benchmarks look for each."""


def add_books_argument(parser: argparse.ArgumentParser) -> None:
    """Add the argument `books`, the folder that holds the public books, to a benchmark's parser."""
    parser.add_argument(
        "books",
        type=_existing_folder,
        metavar="BOOKS",
        help="the folder of books that `python benchmarks/public_books.py BOOKS` fetches",
    )


def books_folder(description: str | None) -> Path:
    """Return the folder of books from the command line of a benchmark that takes nothing else."""
    parser = argparse.ArgumentParser(description=description)
    add_books_argument(parser)
    return parser.parse_args().books


def _existing_folder(argument: str) -> Path:
    if not Path(argument).is_dir():
        raise argparse.ArgumentTypeError(
            f"{argument} is not a folder. Run: python benchmarks/public_books.py {argument}"
        )
    return Path(argument).resolve()


def fetch(book: PublicBook, target: Path) -> None:
    """Copy a book's folder, as it was at the book's commit, to a folder that does not exist yet."""
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        clone = Path(scratch, "clone")
        options = ["--quiet", "--no-checkout", "--filter=blob:none"]
        subprocess.run(["git", "clone", *options, book.address, clone], check=True)
        subprocess.run(
            ["git", "checkout", "--quiet", book.commit, "--", book.folder], cwd=clone, check=True
        )
        shutil.rmtree(clone / ".git")
        (clone / book.folder).rename(target)


def main() -> None:
    """Fetch the books that the command line names, or all, unless they are there already."""
    parser = argparse.ArgumentParser(description="Fetch the books that the benchmarks read.")
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(PUBLIC_BOOKS))
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in PUBLIC_BOOKS]:
        parser.error(f"no book is called {unknown[0]}. Choose from: {', '.join(PUBLIC_BOOKS)}")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for name in arguments.names or PUBLIC_BOOKS:
        book, target = PUBLIC_BOOKS[name], arguments.folder / name
        print(f"{target / book.main_file}: {book.title} ({book.credit})", flush=True)
        if not target.exists():
            try:
                fetch(book, target)
            except (OSError, subprocess.CalledProcessError) as error:
                raise SystemExit(f"Could not fetch {book.address}: {error}") from error


if __name__ == "__main__":
    main()
