"""Tables in memory, for the tests. All are synthetic."""

from io import BytesIO

from openpyxl import Workbook

from ug_mesa.humans import read_people

CLASS = "name,offer,demand\nA,0.4,0.2\nB,0.5,0.3\nC,0.25,0.1\nD,0.45,0.5\n"
COUNTRIES = """country,mean_offer,rejection_rate,gdp
A,0.48,0.2,1000
B,0.4,0.1,21000
C,0.41,0.15,31000
D,0.33,0.05,46000
"""


def read(text, **flags):
    return read_people(BytesIO(text if isinstance(text, bytes) else text.encode()), **flags)


def workbook(number_format="General", **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for row in sheet.iter_rows():
            for cell in row:
                cell.number_format = number_format
    book.save(file := BytesIO())
    return file.getvalue()
