"""The largest inputs accepted. Our choice: well above real use, and low enough to refuse before memory runs out."""

FILE_BYTES = 256 * 2**20
UNPACKED_WORKBOOK_BYTES = 1024 * 2**20
ROWS = 2_000_000
COLUMNS = 5_000
CELLS = 40_000_000
CELL_CHARACTERS = 32_767
SITE_FILE_BYTES = 4 * 2**20
MIN_DRAWS = 100
MAX_DRAWS = 10_000_000
