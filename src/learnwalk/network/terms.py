"""Name the kinds of evidence that a concept is one of its author's terms."""

STAR, DEFINITION, WORDING, BOLD = "star", "definition", "wording", "bold"

DEFINED_BY = {
    STAR: "starred in the list of concepts",
    DEFINITION: "marked as a definition, or listed in a glossary",
    WORDING: "named in a sentence that reads as its definition",
    BOLD: "set in bold where it is new",
}
"""Each value of `Network.defined_by`, the strongest first, with a phrase that explains it."""
