"""The extension, in a real LibreOffice."""

import io
import json
import sys
import uuid
from pathlib import Path

import xlsxwriter
from pytest import approx

import quarters
from support import B, value
from tardif_templates import recalculate
from tardif_udfs import FUNCTIONS
from workbooks import stored


def test_typing_in_a_running_calc(new_calc):
    with new_calc() as calc:
        logged = calc.home / "python"
        logged.write_text(f'#!/bin/sh\necho $$ >> ~/engines\nexec "{sys.executable}" "$@"\n')
        logged.chmod(0o755)
        (calc.home / ".tardif" / "tardif.conf").write_text(f'"INTERPRETER","{logged}"\n', "utf-8")
        (calc.home / "typist.py").write_bytes(Path(__file__).with_name("typist.py").read_bytes())
        pipe = uuid.uuid4().hex
        with calc.started("soffice", "--headless", f"--accept=pipe,name={pipe};urp"):
            seen = json.loads(calc.run("/usr/bin/python3", "typist.py", pipe))
    error, explanation = seen.pop("no engine")
    assert (error, "Run tardif doctor" in explanation) == ("#VALUE!", True)
    assert seen == {
        "typed": "328",
        "changed": "592",
        "refused": "#VALUE!",
        "whole columns": "592",
        "error in a range": "Err:504",
        "another document": ["1.44", 1],
        "after a crash": ["1.2", 2],
        "wizard": [FUNCTIONS["MACK_SE"].summary, "triangle", "options", "exclude"],
    }


def test_files_from_any_host_are_bound_and_come_back(calc):
    written = ["", "[1]!", "'C:\\Add-ins\\tardif.xlam'!", "_xludf.", "ORG.TARDIF.CALC."]
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        sheet = book.add_worksheet("Data")
        for r, row in enumerate(B):
            sheet.write_row(r, 0, row)
        sheet.write_column("F1", [f"={prefix}CL_RESERVE(A1:D4,Z1)" for prefix in written])
        sheet.write("G1", '="_xludf.cl_reserve("&LEFT(TARDIF_VERSION(),0)')
        sheet.write_dynamic_array_formula("H1:J6", "=TRI_LATEST(A1:D4)")
    saved = calc.convert({"book": buffer.getvalue()})["book"]
    for data in (saved, recalculate(saved).data, calc.convert({"again": saved})["again"]):
        values = stored(data)
        assert [values[f"Data!F{k}"] for k in range(1, 6)] == approx([value("CL_RESERVE", B)] * 5)
        assert (values["Data!G1"], values["Data!J6"]) == ("_xludf.cl_reserve(", 1387)


def test_a_quarterly_closing_with_all_its_ranges(calc):
    data = quarters.book(first=2022, until="2025-03-31", year_ends=True)
    rows = [quarters.row("loss_ratio", 0.7, origin=2025), quarters.row("last", 2)]
    treaties = quarters.judgement(quarters.row("cession", 0.25))
    ranges = {
        "Data": quarters.as_rows(data.astype({"valuation": "datetime64[ns]"})),
        "Judgement": quarters.judgement(*rows),
        "Ledger": [["case"], [data[data["valuation"] == "2025-03-31"]["case"].sum()]],
        "Treaties": treaties,
        "Signed": quarters.cells("signed", data, "valuation=2024", rows[1:], assumptions=treaties),
    }
    options = "basis=incurred; view=net"
    rest = f'"{options}",Judgement,,,,,,,,Ledger,0.03,Treaties,Signed'
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"default_date_format": "dd/mm/yy"}) as book:
        results = book.add_worksheet("Results")
        results.write_array_formula("A1:J4", f'{{=CLOSING_TABLE(Data,"movement",{rest})}}')
        results.write("A6", f'=INDEX(TARDIF_EXPLAIN("CLOSING_TABLE",Data,"movement",{rest}),1,1)')
        for name, cells in ranges.items():
            sheet = book.add_worksheet(f"{name}Sheet")
            for r, row in enumerate(cells):
                sheet.write_row(r, 0, row)
            book.define_name(name, f"={name}Sheet!$A$1:$N$400")
    given = {"assumptions": treaties, "signed": ranges["Signed"]}
    expected = quarters.total("movement", data, options, rows, **given)
    for saved in (calc.convert({"": buffer.getvalue()})[""], recalculate(buffer.getvalue()).data):
        values = stored(saved)
        found = [values[f"Results!{column}4"] for column in "BCDEFGHI"]
        assert found == approx(expected[1:-1].tolist(), abs=1e-9)
        assert not values["Results!A6"].startswith("#")


def test_install_doctor_and_uninstall(new_calc):
    with new_calc(with_extension=False) as calc:
        conf = calc.home / ".tardif" / "tardif.conf"
        assert "extension is missing" in calc.tardif("doctor", code=1)
        for _ in range(2):
            calc.tardif("install")
        assert calc.tardif("doctor").count("OK") == 4
        conf.write_text('"INTERPRETER","/usr/bin/false"\n"MINE","kept"\n')
        assert "does not run Tardif" in calc.tardif("doctor", code=1)
        for _ in range(2):
            calc.tardif("uninstall")
        assert conf.read_bytes() == b'"MINE","kept"\r\n'
        assert "tardif" not in calc.run("unopkg", "list")
