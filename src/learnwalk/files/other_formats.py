"""Recognise the formats of tables and networks that learnwalk does not read, and refuse by name.

Many of them split into rows and cells, and would otherwise be read as a table of nonsense. To add
one, give it a row in `_FORMATS`.
"""

import re
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError
from learnwalk.files.decoding import decode_roughly


class _OtherFormat(NamedTuple):
    """Another format is known by its suffixes, or by a pattern for the start of its text."""

    name: str
    remedy: str
    suffixes: str = ""
    start: str = ""


_EXPORT = "Export the network as GraphML, or as a CSV file of edges."
_SAVE = "Save it as .xlsx or .csv."
_UNPACK = "Unpack it first."
_COMMENTS = r"(?:[ \t]*+(?:(?:#|//|%).*+)?\r?\n|/\*(?s:.*?)\*/)*+\s*+"
_XML = r"\s*<(?s:.{0,2000}?)"
_FORMATS = (
    _OtherFormat(
        "a CmapTools map", "Export its propositions as text.", ".cxl .cmap", _XML + "cmap\\.ihmc"
    ),
    _OtherFormat("XGMML", _EXPORT, ".xgmml", _XML + r"cs\.rpi\.edu/XGMML"),
    _OtherFormat("GXL", _EXPORT, ".gxl", _XML + r"(?<=<)gxl[\s>]"),
    _OtherFormat("RDF", _EXPORT, ".rdf .owl .ttl .nt .n3", r"\s*@prefix\s+\w*:"),
    _OtherFormat("a mind map", _EXPORT, ".xmind", r'\s*<map version="'),
    _OtherFormat("a draw.io diagram", _EXPORT, ".drawio", r"\s*<mxfile"),
    _OtherFormat(
        "Trivial Graph Format", _EXPORT, ".tgf", r"(?:\d++(?: .*+)?\r?\n){2,}+#\r?\n\d+ \d"
    ),
    _OtherFormat(
        "Graphviz's DOT",
        "Convert it with `gv2gml`.",
        ".dot .gv",
        _COMMENTS + r'(?i:strict\s+)?(?i:di)?(?i:graph)\s*+(?:"[^"]*"|\w*+)\s*\{',
    ),
    _OtherFormat(
        "a Mermaid diagram", _EXPORT, "", r"\s*(?:graph|flowchart) (?:T[DB]|LR|RL|BT);?\r?\n"
    ),
    _OtherFormat(
        "UCINET's DL", _EXPORT, ".##h .##d", r"(?i:\s*dl[\s,]+(?:n[rcm]?\s*[=\s]\s*\d|format))"
    ),
    _OtherFormat("NetDraw's VNA", _EXPORT, ".vna", r"(?i:\s*\*(?:node|tie) (?:data|properties))"),
    _OtherFormat("GUESS's GDF", _EXPORT, ".gdf", r"(?i:\s*nodedef>)"),
    _OtherFormat(
        "Cytoscape's SIF", "If each line is one edge, give --columns source=1 target=3.", ".sif"
    ),
    _OtherFormat("a Cytoscape file", _EXPORT, ".cys .cyjs .cx .cx2"),
    _OtherFormat("a Gephi project", _EXPORT, ".gephi"),
    _OtherFormat("Tulip's TLP", _EXPORT, ".tlp .tlpb", r'\s*\(tlp "'),
    _OtherFormat("a LEDA graph", _EXPORT, ".gw .lgr .leda", _COMMENTS + r"LEDA\.GRAPH"),
    _OtherFormat(
        "a DIMACS graph", _EXPORT, ".dimacs", r"(?:c(?:\s.*+)?\n|\r?\n)*+p +[a-z]{2,} +\d+ +\d+\s"
    ),
    _OtherFormat("a METIS graph", _EXPORT, ".metis"),
    _OtherFormat("LGL", _EXPORT, ".lgl"),
    _OtherFormat("graph6 or sparse6", _EXPORT, ".g6 .s6 .d6", r">>(?:graph|sparse|digraph)6<<"),
    _OtherFormat("an adjacency list", _EXPORT, ".adjlist .multiline_adjlist"),
    _OtherFormat("a Harwell-Boeing matrix", "Save it as Matrix Market.", ".hb .rua .rsa .psa .pua"),
    _OtherFormat(
        "a graph in JSON",
        _EXPORT,
        start=r'\s*\{(?!\s*"format_version")(?s:.{0,2000}?)"(?:nodes|links|elements)"\s*:\s*[\[{]',
    ),
    _OtherFormat(
        "a Python pickle", "Write it out from Python as CSV.", ".pkl .pickle .gpickle .psydat"
    ),
    _OtherFormat("R's own data", "Write it out from R with write.csv.", ".rds .rda .rdata"),
    _OtherFormat("an SPSS file", _SAVE, ".sav .zsav", r"\$FL[23]@"),
    _OtherFormat("a Stata file", _SAVE, ".dta", "<stata_dta>"),
    _OtherFormat("a SAS file", _SAVE, ".sas7bdat .xpt"),
    _OtherFormat("an E-Prime file", _SAVE, ".edat .edat2 .edat3", r"\*\*\* Header Start"),
    _OtherFormat("a Qualtrics survey without responses", "Export its data as CSV.", ".qsf"),
    _OtherFormat("HDF5", _SAVE, ".h5 .hdf5"),
    _OtherFormat("an Arrow file", "Save it as Parquet.", ".feather .arrow", "ARROW1"),
    _OtherFormat("a database", _SAVE, ".sqlite .mdb .accdb", "SQLite format 3"),
    _OtherFormat("a spreadsheet of another kind", _SAVE, ".xls .xlsb .ods .numbers"),
    _OtherFormat("an archive", _UNPACK, ".zip .7z .rar .tar .tgz .bz2 .xz .zst"),
)
# A book may be in these, so they are refused only where a table is expected.
_MARKUPS = (
    _OtherFormat("a web page", _SAVE, start=r"(?i:\s*<(?:!doctype html|html))"),
    _OtherFormat("XML", _SAVE, start=r"\s*<(?:\?xml|[\w:]+\s[^<>]*xmlns)"),
    _OtherFormat("JSON", _SAVE, start=r'\s*(?:\[\s*)?\{\s*"[^"]*"\s*:|\s*\[\s*\['),
    _OtherFormat("a PDF", _SAVE, start="%PDF-"),
    _OtherFormat("a document", _SAVE, ".doc .docx .odt .rtf"),
)
_START_BYTES = 2**16


def refuse_other_format(
    path: Path, start: bytes, *, is_table: bool = False, as_told: bool = False
) -> None:
    """Raise if a file's suffix or first bytes, `start`, show a format that learnwalk does not read.

    `is_table` means that the file is about to be read as delimited text, so HTML, XML, JSON, PDF
    and office documents are refused too. `as_told` means that the user named the columns to read,
    so only a binary file can be refused.
    """
    if as_told and b"\0" not in start[:_START_BYTES]:
        return
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    text = decode_roughly(start[:_START_BYTES])
    for other in _FORMATS + _MARKUPS * is_table:
        has_suffix = suffix in other.suffixes.split()
        if has_suffix or (other.start and re.match(other.start, text)):
            what = f"{other.name} ({suffix})" if has_suffix else other.name
            how = " as a table" if other in _MARKUPS else ""
            raise LearnwalkError(
                f"{path} is {what}, which learnwalk does not read{how}. {other.remedy}"
            )
