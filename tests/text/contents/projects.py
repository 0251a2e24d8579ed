"""Lay out one book of three chapters as each publishing tool would have it."""

import warnings

from learnwalk.text.book import open_book

# Neither the names of the files nor the titles are in the order of the alphabet.
TEXTS = {
    "snow": ("Snow", "Snow falls on the glacier."),
    "ice": ("Ice", "The glacier presses snow into ice."),
    "blue": ("Blue ice", "Old ice is blue in the glacier."),
    "melt": ("Melting", "The glacier gives its ice to the sea."),
}
TITLES = ["Snow", "Ice", "Melting"]
PARAGRAPHS = [text for _, text in TEXTS.values()]
XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'


def pages(name, form="# {title}\n\n{text}\n"):
    """Return a file for each of `TEXTS`, in which blue ice is a section of the chapter on ice."""
    return {name.format(key): form.format(title=t, text=text) for key, (t, text) in TEXTS.items()}


def chapter_pages(name):
    """Return a Markdown file for each chapter, with the section on blue ice inside that on ice."""
    files = pages(name)
    files[name.format("ice")] += "\n#" + files.pop(name.format("blue"))
    return files


def weighted(name, key, values, fence="---", sign=":"):
    """Return a file for each of `TEXTS`, whose front matter sets `key` to one of the values."""
    return {
        name.format(stem): f"{fence}\ntitle{sign} '{title}'\n{key}{sign} {value}\n{fence}\n{text}"
        for (stem, (title, text)), value in zip(TEXTS.items(), values, strict=True)
    }


def toctree(*names):
    """Return a Sphinx toctree of these names."""
    return "\n.. toctree::\n   :maxdepth: 2\n\n" + "".join(f"   {name}\n" for name in names)


def subcollection(title, *inner):
    """Return an OpenStax subcollection of modules, given by name, or of other subcollections."""
    members = "".join(one if "<" in one else f'<module document="{one}"/>' for one in inner)
    return f"<subcollection><title>{title}</title><content>{members}</content></subcollection>"


def package(toc):
    """Return an EPUB's package file, with `toc` as the item for its contents."""
    items = "".join(f'<item id="{key}" href="text/{key}.xhtml"/>' for key in TEXTS)
    spine = "".join(f'<itemref idref="{key}"/>' for key in TEXTS)
    return f"<package><manifest>{toc}{items}</manifest><spine>{spine}</spine></package>"


def point(key, inner=""):
    """Return the entry of an EPUB 2's contents for one of `TEXTS`."""
    label = f"<navLabel><text>{TEXTS[key][0]}</text></navLabel>"
    return f'<navPoint>{label}<content src="text/{key}.xhtml"/>{inner}</navPoint>'


def item(key, inner=""):
    """Return the entry of an EPUB 3's contents for one of `TEXTS`."""
    return f'<li><a href="text/{key}.xhtml#top">{TEXTS[key][0]}</a><ol>{inner}</ol></li>'


RST = pages("doc/{}.rst", "{title}\n========\n\n{text}\n")
EPUB_PAGES = {
    "META-INF/container.xml": '<container><rootfile full-path="ops/book.opf"/></container>',
    **pages("ops/text/{}.xhtml", '<p id="top">{title}</p><p>{text}</p>'),
}
CNXML = '<document xmlns="http://cnx.rice.edu/cnxml"><title>{title}</title><para>{text}</para></document>'

# The manifest comes first, and the front page second.
PROJECTS = {
    "Quarto": {
        "_quarto.yml": "book:\n  chapters:\n  - index.qmd\n  - part: Cold\n    chapters:\n"
        "    - snow.qmd\n    - href: ice.qmd\n  - '---'\n  appendices: [melt.qmd]\n",
        "index.qmd": "# Preface {.unnumbered}\n\nThank you.",
        **chapter_pages("{}.qmd"),
    },
    "Quarto site": {
        "_quarto.yml": "website:\n  sidebar:\n    contents:\n    - snow.qmd\n    - section: Ice\n"
        "      href: ice.qmd\n      contents: [blue.qmd]\n    - melt.qmd\n",
        **pages("{}.qmd", "---\ntitle: {title}\n---\n\n{text}"),
    },
    "bookdown": {
        "_bookdown.yml": "rmd_files:\n  html: [index.Rmd, snow.Rmd, ice.Rmd, melt.Rmd]\n",
        "index.Rmd": "---\ntitle: Cold Places\n---\n",
        **chapter_pages("{}.Rmd"),
    },
    "mdBook": {
        "book.toml": '[book]\nsrc = "text"\n',
        **pages("text/{}.md"),
        "text/SUMMARY.md": "# Summary\n\n[Snow](snow.md)\n\n# Later\n\n- [Ice](./ice.md)\n"
        "    - [Blue](blue.md)\n<!-- - [Hail](hail.md) -->\n- [Draft]()\n- [Melting](<melt.md>)\n",
    },
    "GitBook": {
        "SUMMARY.md": "* [Snow](snow.md)\n* [Ice](ice.md)\n\t* [Blue](blue.md)\n"
        "* [Melting](melt.md)",
        **pages("{}.md"),
    },
    "Jupyter Book": {
        "book/_toc.yml": "root: intro\nparts:\n- caption: Cold\n  chapters:\n  - file: snow\n"
        "  - file: ice\n    sections:\n    - glob: bl*\n- chapters:\n  - file: melt.md\n"
        "  - url: https://example.org\n",
        "book/intro.md": "# Cold Places\n\nHello.",
        **pages("book/{}.md"),
    },
    "early Jupyter Book": {
        "_toc.yml": "- file: snow\n- part: Cold\n  chapters:\n  - file: ice\n    sections:\n"
        "    - file: blue\n  - file: melt\n",
        **pages("{}.md"),
    },
    "MyST": {
        "myst.yml": "project:\n  toc:\n  - file: snow.md\n  - title: Later\n    children:\n"
        "    - file: ice.md\n      children:\n      - file: blue.md\n    - file: melt.md\n",
        **pages("{}.md"),
    },
    "MkDocs": {
        "mkdocs.yml": "hook: !!python/name:os.getcwd\nnav:\n- snow.md\n"
        "- 2. Ice: [ice.md, Blue: blue.md]\n- Melting: melt.md\n- Code: https://example.org\n",
        **pages("docs/{}.md"),
    },
    "Sphinx": {
        "doc/conf.py": "raise SystemExit\nroot_doc = 'start'\n",
        "doc/start.rst": "Cold\n====\n" + toctree("snow", "Ice <ice>", "/melt.rst", "genindex"),
        **RST,
        "doc/ice.rst": RST["doc/ice.rst"] + toctree("blue", "start"),
    },
    "Sphinx in Markdown": {
        "conf.py": "",
        "index.md": "# Cold\n\n```{toctree}\n:glob:\n\nsnow\ni*e\nmelt\n```\n",
        **chapter_pages("{}.md"),
    },
    "OpenStax": {
        "collections/cold.collection.xml": "<collection><content>"
        + subcollection(
            "Unit 1", subcollection("Snow", "snow"), subcollection("Ice", "ice", "blue")
        )
        + subcollection("Melting", "melt")
        + "</content></collection>",
        **pages("modules/{}/index.cnxml", CNXML),
    },
    "PreTeXt": {
        "project.ptx": '<project><targets><target name="web"/></targets></project>',
        "source/main.ptx": f'<pretext {XI}><book><xi:include href="snow.ptx"/><chapter>'
        f'<title>Ice</title><p>{PARAGRAPHS[1]}</p><p component="web">{PARAGRAPHS[2]}</p>'
        '<p component="print">Ice is grey.</p></chapter>'
        '<xi:include href="melt.ptx"/></book></pretext>',
        "publication/publication.ptx": '<p><source><version include="web"/></source></p>',
        "source/snow.ptx": f"<chapter><title>Snow</title><p>{PARAGRAPHS[0]}</p></chapter>",
        "source/melt.ptx": f"<chapter><title>Melting</title><p>{PARAGRAPHS[3]}</p></chapter>",
    },
    "EPUB 2": {
        "ops/book.opf": package('<item href="toc.ncx" media-type="application/x-dtbncx+xml"/>'),
        "ops/toc.ncx": f"<ncx>{point('snow')}{point('ice', point('blue'))}{point('melt')}</ncx>",
        **EPUB_PAGES,
    },
    "EPUB 3": {
        "ops/book.opf": package('<item href="nav.xhtml" properties="nav"/>'),
        "ops/nav.xhtml": f"<nav><ol><li><span>Part One</span><ol>{item('snow')}"
        f"{item('ice', item('blue'))}</ol></li>{item('melt')}</ol></nav>",
        **EPUB_PAGES,
    },
    "Hugo": {
        "hugo.toml": "title = 'Cold'",
        **{
            name.replace("/ice.md", "/ice/_index.md").replace("/blue", "/ice/blue"): text
            for name, text in weighted(
                "content/{}.md", "weight", (5, 10, 1, 20), "+++", " ="
            ).items()
        },
    },
    "Leanpub": {
        "manuscript/Book.txt": "mainmatter:\nsnow.md\nice.md\nmelt.md\n",
        **chapter_pages("manuscript/{}.md"),
    },
    "contents page": {
        "contents.md": "# Contents\n\n## Snow\n[Flakes.](snow.html)\n\n## Ice\n\n[Ice](ice.html)\n"
        "### More\n[Blue](blue.html#top)\n\n## Melting\n- [Sea](melt.md)\n",
        **pages("{}.md"),
    },
    "Atlas": {
        "atlas.json": '{"files": ["snow.md", "ice.md", "melt.md"]}',
        **chapter_pages("{}.md"),
    },
}


def opened(path, **options):
    """Return the book at a path, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return open_book(path, **options), "\n".join(str(one.message) for one in caught)


def titles(path):
    """Return the titles of the chapters of the book at a path."""
    return [title for title, _ in opened(path)[0].outline.chapters]
