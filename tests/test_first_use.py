"""Names and families load on first use, and are the same as if all had been loaded at once."""

import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest

import tardif
from tardif_templates import TEMPLATES
from tardif_udfs import FUNCTIONS, catalogue
from tardif_udfs.catalogue import FAMILIES


def printed(code):
    """The words that the code prints in a fresh Python."""
    return subprocess.check_output([sys.executable, "-c", code], text=True).split()


def test_a_call_loads_its_own_family_alone():
    loaded = printed(
        "import sys\n"
        "from tardif_udfs import FUNCTIONS, call\n"
        "float(call('CL_RESERVE', *FUNCTIONS['CL_RESERVE'].example))\n"
        "print(*sys.modules)"
    )
    families = [name for name in loaded if ".families." in name and name.count(".") == 3]
    assert sorted(name.split(".")[-1] for name in families) == ["chain_ladder", "meta"]
    assert "tardif.reinsurance" not in loaded


def test_a_function_is_the_same_by_its_name_as_on_its_page():
    declared = [function for page in FAMILIES.values() for function in page]
    assert list(FUNCTIONS) == [function.name for function in declared]
    for function in declared:
        assert FUNCTIONS[function.name] is function
        assert catalogue._in_likely_family(function.name) in (function, None)


def test_a_name_that_no_family_quotes_is_looked_for_in_all():
    assert printed(
        "from tardif_udfs import FUNCTIONS, call\n"
        "print('CL_NOTHING' in FUNCTIONS, None in FUNCTIONS, call('CL').code)\n"
        "print(call('ilf_rieb', 2, 0.2, 1))"
    ) == ["False", "False", "#NAME?", "1.2"]


def test_a_module_is_an_attribute_of_its_package_whatever_was_used_before():
    assert printed(
        "import sys, tardif\n"
        "print('tardif.reserving' in sys.modules, 'mack' in dir(tardif))\n"
        "print(tardif.mack is tardif.reserving.mack.mack)\n"
        "print(tardif.reserving.clark.clark is tardif.clark)"
    ) == ["False", "True", "True", "True"]


def test_every_public_name_loads_and_none_is_also_a_module():
    names = {}
    exec("from tardif import *", names)
    assert set(tardif.__all__) <= set(names) & set(dir(tardif))
    assert not set(tardif.__all__) & {found.name for found in pkgutil.iter_modules(tardif.__path__)}


@pytest.mark.parametrize("name", ["nothing", "no.thing", "__wrapped__"])
def test_an_unknown_name_is_no_attribute(name):
    assert not hasattr(tardif, name)
    assert not hasattr(tardif.reserving, name)


def test_a_recalculation_loads_its_own_template_and_leaves_the_collector_as_it_was():
    workbook = Path(__file__).parents[1] / "templates" / "regulatory.xlsx"
    loaded = printed(
        "import gc, pathlib, sys, tardif_templates\n"
        "usual = gc.get_threshold()\n"
        f"report = tardif_templates.recalculate(pathlib.Path({str(workbook)!r}).read_bytes())\n"
        "assert not report.failures and gc.get_threshold() == usual\n"
        "print(*sys.modules)"
    )
    templates = [name for name in loaded if ".workbooks." in name and name.endswith(".template")]
    assert templates == ["tardif_templates.workbooks.regulatory.template"]
    assert "tardif_udfs.families.reinsurance" not in loaded


def test_each_template_is_listed_under_its_own_name():
    assert [template.name for template in TEMPLATES.values()] == list(TEMPLATES)
    assert "peak_claims" not in TEMPLATES


def test_every_function_has_the_underscore_that_tells_it_from_excels_own():
    assert all(map(catalogue.is_function, FUNCTIONS))
