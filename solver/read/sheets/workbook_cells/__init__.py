"""A program: a workbook on standard input becomes JSON on standard output.

It runs apart because calamine aborts its whole process when a sheet is too large or damaged.
Its imports are relative, so that it starts without loading the rest of `solver`.
"""
