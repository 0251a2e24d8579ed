"""Hold every size past which learnwalk refuses an input.

docs/reference/limits.md lists them for users, with the reasons.
"""

# Networks
MAX_CONCEPTS = 50_000
MAX_EDGES = 5_000_000
MAX_SENTENCES = 10_000_000
MAX_PAIRS = 10 * MAX_EDGES  # Within sentences, repeats included. Each takes about 60 bytes.

# The model
MAX_STEPS = 200_000_000
MAX_SHUFFLED_CONCEPTS = 8_000
MAX_EXPOSURE_VALUES = 500_000_000
MAX_REFINED_CONCEPTS = 8_000  # A dense matrix of this size is inverted once for each block.
MAX_REFINED_STEPS = 1e12  # In a longer walk one step is lost in the rounding of τ.

# Campaigns
MAX_GRID_JOBS = 2_000_000
MAX_PRESET_BYTES = 1_000_000

# Tables and network files
MAX_FILE_BYTES = 256 * 2**20
MAX_UNPACKED_BYTES = 512 * 2**20
MAX_ARCHIVE_MEMBERS = 2_000
MAX_DOWNLOAD_BYTES = 64 * 2**20
MAX_OPCODES = 2_000_000  # Of a pickled array.

# Books
MAX_TEXT_BYTES = 50_000_000  # Of all source files together, and of the text in a PDF or EPUB.
MAX_PACKED_BYTES = 1_000_000_000  # Of a PDF or EPUB, which is mostly pictures.
MAX_FILES = 10_000
MAX_MANIFEST_BYTES = 1_000_000
MAX_PAGES = 10_000
MAX_INCLUDE_DEPTH = 32
MAX_NESTING = 250
MAX_EXPANDED_TOKENS = 5_000_000
MAX_PANDOC_SECONDS = 60
MAX_PANDOC_MEGABYTES = 4_000
MAX_BOOK_CONCEPTS = 10_000
MAX_NAME_LENGTH = 200
MAX_LIST_BYTES = 2_000_000
# A longer sentence is cut and not refused, since its pairs grow with the square of its length.
MAX_SENTENCE_WORDS = 200

# Reports and fits
MAX_READERS = 6
MAX_REPORT_CONCEPTS = 3_000
MAX_MAP_CONCEPTS = 1_000
