"""Read what a workbook says beside its values, which the library that reads those leaves out."""
