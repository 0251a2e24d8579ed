"""One small invented book in each light markup and office format, and a way to see it read."""

import io
import json
import zipfile

from text.samples import write

from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import DISPLAY, GAP, Document, Heading, PassageKind
from learnwalk.text.formats import parse_file

RST = """\
Ice
===

.. index:: single: glacier; mass

A :dfn:`glacier` is a mass of |stuff|. It leaves a **moraine** of height :math:`h^2` behind.

.. |stuff| replace:: ice

.. figure:: ice.png

   Blue ice shines.

Water
=====

.. note:: Meltwater cuts
   through the :ref:`moraine <rocks>`.

.. code-block:: python
   :unknown-option:

   melt the ice

.. exercise:: Melting

   Find the meltwater.
"""
ASCIIDOC = """\
:stuff: ice

== Ice

A [.term]#glacier#(((glacier, mass))) is a mass of {stuff}.
It leaves a *moraine* of height stem:[h^2] behind.

.Blue ice shines.
image::ice.png[]

== Water

[NOTE]
.A title
====
Meltwater cuts through the <<rocks,moraine>>.

[source,python]
----
melt the ice
----
====

// A remark.
[exercise]
--
Find the meltwater.
--
"""
ORG = """\
* TODO Ice :tag:
:PROPERTIES:
:CUSTOM_ID: ice
:END:
A glacier is a mass of ice. It leaves a *moraine* of height \\(h^2\\) behind.

#+CAPTION: Blue ice shines.
[[file:ice.png]]
* Water
Meltwater cuts through the [[https://example.org][moraine]].
#+BEGIN_SRC python
melt the ice
#+END_SRC
# A remark.
#+begin_exercise
Find the meltwater.
#+end_exercise
* Drafts :noexport:
Ice is cold.
"""
MYST = """\
(ice)=
# Ice

```{index} single: glacier; mass
```

A {term}`glacier` is a mass of ice. It leaves a **moraine** of height $ h^2 $ behind.

:::{figure} ice.png
:name: blue
Blue ice shines.
:::

# Water {#water}

% A remark.

````{note}
Meltwater cuts through the {ref}`moraine <rocks>`.
```{code-cell} ipython3
melt the ice
```
````

```{exercise} Melting
:label: melting

Find the meltwater.
```
"""
MDX = """\
import Figure from './figure'
export const height = {
  metres: 3 }

# Ice[[ice]]

A glacier is a mass of ice. It leaves a **moraine** of height {height.metres} behind.

<Figure src="ice.png" onClick={() => { show("Blue > ice shines.") }} />

# Water

{/* A remark. */}
<Tip kind="note">
    Meltwater cuts through the [moraine](rocks).
</Tip>

<Exercise>
Find the meltwater.
</Exercise>
"""
_CELLS = [
    ("markdown", MYST.partition("# Water")[0]),
    ("code", "melt the ice"),
    ("markdown", "# Water"),
    ("raw", "Ice is cold."),
    ("markdown", "<img src='a.png'>\nMeltwater cuts through the [moraine](rocks)."),
    ("markdown", "::: exercise\nFind the meltwater.\n:::"),
]
NOTEBOOK = json.dumps(
    {"cells": [{"cell_type": kind, "source": text.splitlines(True)} for kind, text in _CELLS]}
)


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, text in members.items():
            archive.writestr(zipfile.ZipInfo(name), text, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


_OFFICE = "http://schemas.openxmlformats.org"
_W = f'xmlns:w="{_OFFICE}/wordprocessingml/2006/main" xmlns:m="{_OFFICE}/officeDocument/2006/math"'
_STYLES = {"H": "heading 1", "C": "caption", "S": "Source Code", "E": "Exercise"}


def _relations(**targets):
    links = "".join(
        f'<Relationship Id="{key}" Type="{_OFFICE}/officeDocument/2006/relationships/{kind}" '
        f'Target="{target}"/>'
        for key, (kind, target) in targets.items()
    )
    return f'<Relationships xmlns="{_OFFICE}/package/2006/relationships">{links}</Relationships>'


def run(text, looks=""):
    return f'<w:r><w:rPr>{looks}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def paragraph(content, style=""):
    properties = f'<w:pPr><w:pStyle w:val="{style}"/></w:pPr>' if style else ""
    return f"<w:p>{properties}{content if content[0] == '<' else run(content)}</w:p>"


def word(body):
    styles = "".join(
        f'<w:style w:type="paragraph" w:styleId="{key}"><w:name w:val="{name}"/></w:style>'
        for key, name in _STYLES.items()
    )
    return {
        "word/document.xml": f"<w:document {_W}><w:body>{body}</w:body></w:document>",
        "word/styles.xml": f"<w:styles {_W}>{styles}</w:styles>",
        "_rels/.rels": _relations(main=("officeDocument", "word/document.xml")),
    }


WORD = word(
    paragraph("Ice", "H")
    + paragraph(
        run("A glacier is a mass of ice. It leaves a ")
        + run("moraine", "<w:b/>")
        + run(" of height ")
        + "<m:oMath><m:r><m:t>h</m:t></m:r></m:oMath>"
        + run(" behind.")
    )
    + paragraph("Blue ice shines.", "C")
    + paragraph("Water", "H")
    + paragraph("Meltwater cuts through the moraine.")
    + paragraph("melt the ice", "S")
    + paragraph("Find the meltwater.", "E")
)


def opendocument(body):
    bold = '<o:style o:name="T1"><o:text-properties o:font-weight="bold"/></o:style>'
    return {"content.xml": f'<o:all xmlns:o="urn:o">{bold}<o:body>{body}</o:body></o:all>'}


OPENDOCUMENT = opendocument(
    """<o:text><o:table-of-content><o:p>Ice 1</o:p></o:table-of-content>
<o:h o:outline-level="1">Ice</o:h><o:p>A glacier is a mass of ice.<o:s/>It leaves a
<o:span o:style-name="T1">moraine</o:span> of height <o:frame><o:object/></o:frame> behind.</o:p>
<o:p o:style-name="Caption">Blue ice shines.</o:p><o:h o:outline-level="1">Water</o:h>
<o:p>Meltwater cuts<o:annotation><o:p>A remark.</o:p></o:annotation> through the moraine.</o:p>
<o:p o:style-name="Preformatted_20_Text">melt the ice</o:p>
<o:p o:style-name="Exercise">Find the meltwater.</o:p></o:text>"""
)


def shape(kind, *lines):
    marker = f'<nvSpPr><nvPr><ph type="{kind}"/></nvPr></nvSpPr>' if kind else ""
    paragraphs = "".join(f"<p><r><t>{line}</t></r></p>" for line in lines)
    return f"<sp>{marker}<txBody>{paragraphs}</txBody></sp>"


_FORMULA = "</t></r><m><t>h</t></m><r><t>"
POWERPOINT = {
    "ppt/slides/slide1.xml": "<sld>"
    + shape("title", "Height")
    + f"<AlternateContent><Choice>{shape('body', 'Ice flows', f'It is {_FORMULA} high')}</Choice>"
    + f"<Fallback>{shape('body', 'A picture of it')}</Fallback></AlternateContent>"
    + shape("", "an arrow")
    + shape("ftr", "Cold Places, spring term")
    + "</sld>",
    "ppt/slides/slide2.xml": f"<sld>{shape('ctrTitle', 'Ice')}{shape('body', 'Ice flows')}</sld>",
    "ppt/slides/slide3.xml": f"<sld show='0'>{shape('body', 'Ice is cold')}</sld>",
    "ppt/slides/_rels/slide1.xml.rels": _relations(n=("notesSlide", "../notes/a.xml")),
    "ppt/notes/a.xml": f"<notes>{shape('body', 'Say how high.')}{shape('sldNum', '2')}</notes>",
    "ppt/presentation.xml": "<deck><sldIdLst><sldId id='b'/><sldId id='a'/><sldId id='c'/>"
    "</sldIdLst></deck>",
    "ppt/_rels/presentation.xml.rels": _relations(
        **{key: ("slide", f"slides/slide{n}.xml") for n, key in enumerate("abc", 1)}
    ),
}
SUBRIP = """\
00:00:01,000 --> 00:00:03,000
PROFESSOR: A glacier is

2
00:00:03,000 --> 00:00:05,000
<i>a mass</i> of ice. [laughter]
It leaves, um, a

3
00:00:09,000 --> 00:00:10,000
{\\an8}moraine &amp; a lake.
"""
ROLLING = """\
WEBVTT
Kind: captions

NOTE a remark

00:00:00.000 --> 00:00:02.000 align:start position:0%
\x20
a<00:00:00.500><c> glacier</c><c> is</c>

00:00:02.000 --> 00:00:02.010 align:start position:0%
a glacier is
\x20

00:00:02.010 --> 00:00:04.000 align:start position:0%
a glacier is
is<00:00:02.500><c> a</c>

00:00:04.000 --> 00:00:05.000
is a mass of ice

a-name
00:09.000 --> 00:10.000
it leaves a moraine
"""
TEXTS = {".rst": RST, ".adoc": ASCIIDOC, ".org": ORG, ".md": MYST, ".mdx": MDX, ".ipynb": NOTEBOOK}
PACKAGES = {".docx": WORD, ".odt": OPENDOCUMENT}


def read(folder, files):
    """The document that the first of {name: content} gives, and its `BookFiles`."""
    book_files = BookFiles(folder)
    document = Document(book_files.current_name)
    parse_file(write(folder, files), book_files, document)
    return document, book_files


def lines_of(document):
    """Each heading and paragraph, without its gaps, and with its part unless that is prose."""
    lines = []
    for block in document.blocks:
        text = f"{'#' * block.level} {block.title}" if isinstance(block, Heading) else block.text
        if text := " ".join(text.replace(GAP, "").replace(DISPLAY, "").split()):
            lines.append(text if block.kind is PassageKind.PROSE else f"{block.kind}: {text}")
    return lines


def marked(document, kind):
    return [term for block in document.blocks for term in getattr(block, kind, ())]
