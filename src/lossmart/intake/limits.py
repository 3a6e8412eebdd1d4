"""No real input reaches these sizes. Past one, a file is refused before it fills the memory."""

LINE_BYTES = 2 << 20
COLUMNS = 20_000
UNPACKED_WORKBOOK_BYTES = 1 << 30
SHEET_CELLS = 25_000_000
YEAR_SPAN = 150
CLAIM_AMOUNT = 10**11
#: In all the files of `triangles` together, which are held in memory.
TRIANGLE_CELLS = 3_000_000
