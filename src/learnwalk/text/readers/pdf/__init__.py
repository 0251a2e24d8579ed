"""Recover paragraphs and headings from the positioned characters of a PDF."""
