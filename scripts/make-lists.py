"""Writes testdata/lists: one order, as a supplier might send it in each format."""

import csv
import sys
from pathlib import Path

import openpyxl
from odf import opendocument, table, text

ROWS: list[list[str | int | float]] = [
    ["Order confirmation"],
    [],
    ["Pos.", "Title", "ISMN / ISBN", "Quantity", "Price"],
    [1, "Písně", 9790260000438, 2, 18.5],
    [2, "Slovanské tance", "M-3452-4680-5", 1, 24],
    [3, "Trio, parts", "979-0-060-11561-5", 1, 31.9],
    [4, "The Young Pianist", "978-0-306-40615-7", 1, 12],
    [5, "Mistyped", "979-0-2600-0044-4", 1, 9],
]


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    with (folder / "order.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=";").writerows(ROWS)
    workbook, sheet = openpyxl.Workbook(), table.Table(name="Order")
    for row in ROWS:
        workbook.active.append(row)
        cells = table.TableRow()
        for value in row or [""]:
            kind = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            cell = table.TableCell(**kind)
            cell.addElement(text.P(text=str(value)))
            cells.addElement(cell)
        sheet.addElement(cells)
    workbook.save(folder / "order.xlsx")
    document = opendocument.OpenDocumentSpreadsheet()
    document.spreadsheet.addElement(sheet)
    document.save(folder / "order.ods")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
