"""The report's charts and tables.

An analysis's are in the `OUTLINE` of the module here that has its name. It need not have one.
"""
