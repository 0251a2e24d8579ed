"""One small invented book, written in every format, and helpers to read it back."""

import io
import zipfile

from learnwalk.text.book import parse_book
from learnwalk.text.document import GAP
from learnwalk.text.outline import outline_of
from learnwalk.text.sentences import prose_of
from learnwalk.text.words import PUNCTUATION

SENTENCES = [
    "A glacier is a mass of ice",
    "The glacier leaves a moraine of height behind",
    "Meltwater cuts through the moraine",
    "Find the meltwater under a glacier",
]
CHAPTERS = [("Ice", 1), ("Water", 3)]
CONCEPTS = "glacier\nmoraine\nmeltwater\nice\n"
SOLUTION = "It lies below the ice"

LATEX = r"""\documentclass{book}
\title{Cold Places}
\newcommand{\mw}{Meltwater}
\begin{document}
\frontmatter
\tableofcontents
Thanks to the glacier club.
\mainmatter
\chapter{Ice}\label{ch:ice}
A \term{glacier}\index{glacier} is a mass of ice. % a remark on ice
The glacier leaves a moraine of height $h = \text{some $x$ metres}$ behind.
\begin{figure}\includegraphics{ice}\caption{Blue ice shines.}\end{figure}
\chapter[Short]{Water}
\mw{} cuts through the moraine.
\begin{verbatim}
melt the % ice $ {
\end{verbatim}
\begin{exercise}
Find the meltwater under a glacier.
\begin{solution}It lies below the ice.\end{solution}
\end{exercise}
\begin{thebibliography}{9}\bibitem{a} A book on ice.\end{thebibliography}
\end{document}
"""

PRETEXT = """<?xml version="1.0" encoding="UTF-8"?>
<pretext><docinfo><macros>some ice macros</macros></docinfo>
<book><title>Cold Places</title>
<frontmatter><preface><p>Thanks to the glacier club.</p></preface></frontmatter>
<chapter><title>Ice</title>
<p>A <term>glacier</term><idx><h>glacier</h></idx> is a mass of ice. <!-- a remark on ice -->
The glacier leaves a moraine of height <m>h = some metres</m> behind.</p>
<figure><caption>Blue ice shines.</caption></figure></chapter>
<chapter><title>Water</title><p>Meltwater cuts through the moraine.</p>
<program><input>melt the ice</input></program>
<exercise><statement><p>Find the meltwater under a glacier.</p></statement>
<solution><p>It lies below the ice.</p></solution></exercise></chapter>
<backmatter><references><biblio>A book on ice.</biblio></references></backmatter>
</book></pretext>
"""

_PAGES = [
    """<nav>Go to the ice</nav><h1>Preface</h1><p>Thanks to the glacier club.</p>
<h1>Chapter 1. Ice</h1><p>A <dfn>glacier</dfn> is a mass of ice. <!-- a remark on ice -->
The glacier leaves a moraine of height \\(h = some metres\\) behind.</p>
<figure><img src="ice.png"/><figcaption>Blue ice shines.</figcaption></figure>""",
    """<h1>Chapter 2. Water</h1><p>Meltwater cuts through the moraine.</p><pre>melt the ice</pre>
<div class="exercise"><p>Find the meltwater under a glacier.</p>
<div class="solution">It lies below the ice.</div></div>
<h1>Bibliography</h1><p>A book on ice.</p>""",
]
_PAGE = '<html><head><title>Cold Places</title><script src="a.js"/></head><body>{}</body></html>'
HTML = _PAGE.format("".join(_PAGES))

MARKDOWN = """---
title: Cold Places
---

# Preface

Thanks to the glacier club.

# Ice {#ice}

A <dfn>glacier</dfn> is a mass of ice.
The glacier leaves a moraine of height $h_1 = some * metres_2$ behind.

![Blue ice shines.](ice.png)

# Water

Meltwater cuts through the [moraine](other.md).

```
melt the ice
```

## Exercises

1. Find the meltwater under a glacier.

## Solutions

It lies below the ice.

# References

A book on ice.
"""

PLAIN = """Cold Places by an author

Preface

Thanks to the glacier club.

Chapter 1. Ice

A glacier is a mass of ice. The gla-
cier leaves a moraine of height $h$ behind.

Figure 1.1: Blue ice shines.

Chapter 2. Water

Meltwater cuts through the moraine.

    $ melt the ice

Exercise 2.1. Find the meltwater under a glacier.

Solution. It lies below the ice.

Index

ice and snow, 1
"""


def epub(pages=_PAGES, extra=None):
    """The pages are named against their order, which only the spine gives."""
    names = [f"page {len(pages) - number}.xhtml" for number in range(len(pages))]
    items = "".join(
        f'<item id="p{n}" href="{name.replace(" ", "%20")}" media-type="application/xhtml+xml"/>'
        for n, name in enumerate(names)
    )
    spine = "".join(f'<itemref idref="p{n}"/>' for n in range(len(pages)))
    members = {
        "META-INF/container.xml": '<container><rootfile full-path="in/book.opf"/></container>',
        "in/book.opf": f"<package><title>Cold Places</title>{items}{spine}</package>",
        **{f"in/{name}": _PAGE.format(page) for name, page in zip(names, pages, strict=True)},
        **(extra or {}),
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def pdf(pages, bookmarks=()):
    """Each page is a list of (x, y, font, size, text), with fonts R(oman), M(ono) and S(ymbol).

    `bookmarks` has a level and a title for each page.
    """
    faces = {"R": "Times-Roman", "M": "Courier", "S": "Symbol"}
    fonts = "".join(
        f"/{key}<</Type/Font/Subtype/Type1/BaseFont/{face}>>" for key, face in faces.items()
    )
    kids = " ".join(f"{3 + 2 * number} 0 R" for number in range(len(pages)))
    objects = ["<</Type/Catalog/Pages 2 0 R>>", f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}>>"]
    for page in pages:
        stream = "".join(
            f"BT /{font} {size} Tf {x} {y} Td ({text}) Tj ET\n" for x, y, font, size, text in page
        )
        objects.append(
            f"<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]/Contents {len(objects) + 2} 0 R"
            f"/Resources<</Font<<{fonts}>>>>>>"
        )
        objects.append(f"<</Length {len(stream)}>>\nstream\n{stream}endstream")
    if bookmarks:
        objects[0] = objects[0].replace(">>", f"/Outlines {len(objects) + 1} 0 R>>")
        objects += _bookmark_objects(bookmarks, len(objects) + 1)
    body, offsets = "%PDF-1.4\n", ""
    for number, content in enumerate(objects, 1):
        offsets += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    size = len(objects) + 1
    table = f"xref\n0 {size}\n0000000000 65535 f \n{offsets}"
    return (
        f"{body}{table}trailer<</Size {size}/Root 1 0 R>>\nstartxref\n{len(body)}\n%%EOF".encode()
    )


def _bookmark_objects(bookmarks, root):
    levels = [level for level, _ in bookmarks] + [0]
    objects = [f"<</Type/Outlines/First {root + 1} 0 R>>"]
    for n, (level, title) in enumerate(bookmarks):
        after = next(m for m in range(n + 1, len(levels)) if levels[m] <= level)
        links = f"/First {root + n + 2} 0 R" * (levels[n + 1] > level)
        links += f"/Next {root + after + 1} 0 R" * (levels[after] == level)
        objects.append(f"<</Title({title})/Dest[{3 + 2 * n} 0 R/Fit]{links}>>")
    return objects


def _headed(number, *lines):
    return [(70, 770, "R", 10, f"Notes on a glacier, page {number}"), *lines]


PDF = pdf(
    [
        _headed(1, (70, 700, "R", 20, "Preface"), (70, 670, "R", 10, "Thanks to the club.")),
        _headed(
            2,
            (70, 700, "R", 20, "1 Ice"),
            (70, 670, "R", 10, "A glacier is a mass of ice. The gla-"),
            (70, 658, "R", 10, "cier leaves a moraine of height"),
            (200, 658, "S", 10, "h"),
        ),
        _headed(
            3,
            (70, 740, "R", 10, "behind."),
            (70, 720, "R", 10, "Figure 1.1: Blue ice shines."),
            (70, 690, "R", 20, "2 Water"),
            (70, 660, "R", 10, "Meltwater cuts through the moraine."),
            (70, 640, "M", 10, "melt the ice"),
            (70, 620, "R", 10, "kind of ice"),
            (200, 620, "R", 10, "its colour"),
            (300, 620, "R", 10, "its age"),
            (70, 590, "R", 10, "Exercise 2.1. Find the meltwater under a glacier."),
            (70, 560, "R", 10, "Solution. It lies below the ice."),
        ),
    ]
)

BOOKS = {
    ".tex": LATEX.encode(),
    ".ptx": PRETEXT.encode(),
    ".html": HTML.encode(),
    ".md": MARKDOWN.encode(),
    ".txt": PLAIN.encode(),
    ".epub": epub(),
    ".pdf": PDF,
}


def write(folder, files):
    """Write {name: text or bytes}, and return the path of the first."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / next(iter(files))


def prose(path, exercises=True, solutions=False):
    return prose_of(outline_of(parse_book(path)[0], exercises=exercises, solutions=solutions))


def sentences(path, **options):
    """Those of a book, without punctuation or gaps."""
    return [
        " ".join(word for word in words if word not in (GAP, PUNCTUATION)).replace("- ", "-")
        for words in prose(path, **options).words
    ]
