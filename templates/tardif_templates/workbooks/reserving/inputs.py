"""The sheets that users fill, and the calls that read them."""

from dataclasses import replace

from tardif.reserving.comparison import BLENDS
from tardif.reserving.methods import FORECASTS, METHODS, ON_CLAIMS
from tardif_templates.kit import pattern, uncertainty
from tardif_templates.kit.book import TOP, Book
from tardif_templates.kit.checks import Check
from tardif_templates.kit.data import COUNTS, EXPOSURE, PAID, DataSheet
from tardif_templates.kit.results import Formula
from tardif_templates.kit.settings import method_list, setting, settings_sheet
from tardif_templates.xlsx.areas import Area

DATA = (
    PAID,
    EXPOSURE,
    replace(
        EXPOSURE,
        name="prior",
        tab="Prior",
        title="Prior ultimates (charges a priori)",
        subtitle="Optional. If empty, the prior is the exposure times the loss ratio of Settings.",
        heading="Prior ultimate\nCharge a priori",
    ),
    COUNTS,
    DataSheet(
        "case_reserves",
        "CaseReserves",
        "Case reserves (sinistres à payer)",
        "Optional. Outstanding at the end of each period, by the same origins and lags.",
    ),
)
SETTINGS = (
    setting("CL_TABLE", "data", "The payments are"),
    setting("COMPARE_TABLE", "counts_data", "The counts are", help="The same, for the counts."),
    setting("CL_TABLE", "holes", "A hole in the past"),
    *pattern.SETTINGS,
    setting(
        "COMPARE_TABLE",
        "loss_ratio",
        "Prior loss ratio (S/P a priori)",
        "percent",
        help="For Bornhuetter-Ferguson and Benktander, where the sheet Prior is empty.",
    ),
    setting("LR_TABLE", "method", "Loss ratio on the LossRatio sheet", name="ratio_method"),
    setting("COMPARE_TABLE", "min_pairs", "Fewest pairs for a London line"),
    setting("COMPARE_TABLE", "degree", "Degree of the separation's trend"),
    *uncertainty.SETTINGS,
    setting("RESERVE_TABLE", "model", "Model of the ranges", name="range_model"),
    setting("RESERVE_TABLE", "shock", "Its calendar shock", "percent"),
    setting("GLM_TABLE", "family", "Family of the GLM"),
    setting("GLM_TABLE", "power", "Its power, for tweedie", name="tweedie_power"),
    setting("GLM_TABLE", "negative", "A lag that totals below zero"),
    setting("CLARK_TABLE", "growth", "Clark's curve", name="clark_curve", help="Its shape."),
    setting("CLARK_TABLE", "max_age", "Its last age, in years"),
    setting(
        "COMPARE_TABLE",
        "select",
        "Selected method (méthode retenue)",
        help="Or a mean of the methods listed. Selection can choose another for any origin.",
    ),
)
_TEXTS = {
    "reading": "data holes",
    "pattern": f"reading {pattern.SELECTING}",
    "comparing": "pattern counts_data loss_ratio min_pairs degree methods:method_list",
    "selecting": "pattern counts_data loss_ratio min_pairs degree methods:methods_used select",
    "mack_options": f"pattern {uncertainty.VARYING}",
    "drawing": f"mack_options {uncertainty.DRAWING}",
    "ranging": "pattern tail_se range_model shock sims seed",
    "regressing": "reading family tweedie_power negative",
}
#: The lines of the list of methods.
LISTED = 20
_LIST = ("chain_ladder", "cl_mean", "cl_last3", "london_chain", "london_pivot", "de_vylder")

_RANGES = {sheet.name: sheet.name for sheet in DATA} | {"triangle": "paid"}
READ = Formula("TRI_CUMULATIVE", _RANGES, "reading")
PATTERN = Formula("CL_TABLE", _RANGES | {"exclude": "marked", "factors": "factors"}, "pattern")
MACK = replace(PATTERN, function="MACK_TABLE", options="mack_options")
BOOT = replace(PATTERN, function="BOOT_TABLE", options="drawing")
RANGE = replace(PATTERN, function="RESERVE_TABLE", options="ranging")
GLM = replace(READ, function="GLM_TABLE", options="regressing")
COMPARE = replace(PATTERN, function="COMPARE_TABLE", options="comparing")
SELECTED = Formula(
    "COMPARE_TABLE", {**COMPARE.ranges, "choices": "chosen"}, 'comparing&";select="&select'
)


#: The selected reserve, with only the methods that it rests on, so without a rival's warning.
SELECTED_ALONE = replace(SELECTED, function="COMPARE_RESERVE", options="selecting")
_HELPERS = {"methods_used": 'IF(LEFT(select,4)="mean",method_list,"chain_ladder")'}


def input_sheets(book: Book, size: int) -> list[Check]:
    sheet, valid = settings_sheet(book, SETTINGS, _TEXTS, "COUNTA(paid_amounts)>0", _HELPERS)
    known = [name for name in METHODS if name not in (*ON_CLAIMS, *FORECASTS)]
    listed = method_list(sheet, LISTED, _LIST, known)
    for row, name in enumerate(BLENDS, TOP + 1 + len(known)):
        sheet.put(row, 7, name, "note")
    book.name("select_names", Area.at(sheet.name, TOP + 1, 7, len(known) + len(BLENDS)))
    return [valid, listed, *(data.add(book, size) for data in DATA)]
