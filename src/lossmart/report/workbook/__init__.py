"""One insurer's reserves as a workbook whose formulas are live."""
