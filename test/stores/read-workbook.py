"""Prints what openpyxl finds in the workbook on standard input, as JSON."""
import io
import json
import sys

import openpyxl

book = openpyxl.load_workbook(io.BytesIO(sys.stdin.buffer.read()))
sheets = {
    sheet.title: {
        "frozen": sheet.freeze_panes,
        "widths": [column.width for column in sheet.column_dimensions.values()],
        "rows": [[cell.value is not None and [cell.data_type, cell.value] for cell in row] for row in sheet.iter_rows()],
    }
    for sheet in book
}
json.dump(sheets, sys.stdout, default=lambda moment: moment.isoformat())
