"""Sizes past which a call is refused at once. All are far above real use."""

#: Cells in one argument, once its trailing blank rows and columns are left out.
MAX_CELLS = 2_000_000
#: Origins, and ages, of a triangle: 83 years of months.
MAX_PERIODS = 1_000
#: Cells of a result padded with `size`.
MAX_RESULT_CELLS = 2_000_000
#: A CSV file, or a workbook once unpacked.
MAX_FILE_BYTES = 200 * 2**20
#: Up to the last cell of a sheet that a formula names as a file.
MAX_SHEET_CELLS = 40_000_000
#: A larger listing is not held in memory: each formula reads its file again.
HELD_LISTING_BYTES = 60 * 2**20
#: Characters in a table's cell: Excel can turn a whole table into #VALUE! for a longer one.
MAX_TEXT = 255

CACHE_ENTRIES = 512
#: The segments of closings, which have a cache of their own.
CACHED_SEGMENTS = 20_000
CACHE_BYTES = 256 * 2**20
