"""Saves JSON lines from standard input with openpyxl: the columns' number formats, the header, then the rows."""
import json
import sys

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell

book = Workbook(write_only=True)
sheet = book.create_sheet("Orders")
lines = map(json.loads, sys.stdin.buffer)
formats = next(lines)
sheet.append(next(lines))
for values in lines:
    for col, code in enumerate(formats):
        if code:
            values[col] = WriteOnlyCell(sheet, values[col])
            values[col].number_format = code
    sheet.append(values)
book.save(sys.argv[1])
