"""The words around a triangle, in English and French: totals, the prior line, origins and ages."""

import re
from collections.abc import Sequence
from itertools import takewhile

import numpy as np

from tardif.notes import Label
from tardif.text import fold

#: These patterns are looked for in the text that `words` gives.
TOTAL = re.compile(r"\b(?:(?:sub|sous)? ?totals?|totaux|sum|somme|ensemble)\b")
#: A kind of claim, and no sum. It applies to text in lower case with no accents.
TOTAL_LOSS = (
    r"total(?:l?ed|ly|ement)\b|total[ _-]?(?:loss|theft|write|disab|destr|damage|fire)\w*"
    r"|(?:perte|vol|incapacite|invalidite|destruction|incendie|sinistre)(?: \w+aire| permanente)?"
    r"[ _-]totale?\b"
)
_ALL_ORIGINS = re.compile(
    r"all (?:(?:accident|underwriting|origin) )?(?:years|quarters|periods|origins)(?: combined)?|"
    r"tou(?:te)?s (?:les )?(?:exercices|annees|survenances)(?: de \w+)?(?: confondue?s)?"
)
PRIOR = re.compile(
    r"prior|\bant(?:erieur\w*)?\b|avant|before|older|earlier|et moins|^[<≤]|"
    r"previous years|^previous$|old years|anciens|^\d{4} ?-$|"
    r"precedent(?:e?s)\b|(?:and|&|et) (?:prev|prec|less|-)|"
    r"^(?:pre|up to|until|jusqu.(?:a|en))[ -]?\d{4}$"
)
ORIGIN = re.compile(
    r"origin|accident|survenance|souscription|underwriting|exercice|year|annee|cohort|"
    r"\b(?:ay|uy|uwy)\b"
)
AGE = re.compile(
    r"\bdev|lag\b|\bage\b|delai|recul|valuation|inventaire|calend|maturit|duration|\bdy\b|"
    r"(?:payment|paiement|reglement) (?:year|period|date)|de (?:paiement|reglement)"
)
#: What measures the size of an origin, and is no amount of claims.
VOLUME = re.compile(r"prem(?:ium|s?\b)|\bprimes?\b|earned ?prem|expos|\bpolic(?:ies|es)\b")
#: What is kept beside a triangle or worked out from it, and is none of its ages.
BESIDE = re.compile(
    rf"{VOLUME.pattern}|\bult|reserve|ibn[er]|provision|\bp?sap\b|outstanding|tardifs|count|cost|"
    r"number of|\bnombre|latest|\bdiag|to date|a date|a ce jour|current|en cours|courante?\b|"
    r"derniere?s? (?:connu|valeur|montant|cumul|position|situation|vision|observ|eval)|"
    r"^(?:last|derniere?|cumul|cumulative)$|last (?:known|value|observed)|charge finale|"
    r"ratio\b|\bs ?/ ?[pc]\b|\b[cl]df\b|\bu?lr\b|factor|facteur|developed|cadence"
)
#: What may head the development after the last age.
TAIL = re.compile(r"\btail|queue")
#: What heads a column that only numbers the rows.
ROW_NUMBERS = re.compile(r"|unnamed: \d+|index|level 0|x|#|id|n[o°]?\.?|row|line|ligne|obs")
_YEARS_LATER = re.compile(
    r"(\w+) (?:years?|ans?|annees?|exercices?) (?:later|after|on\b|plus tard|apres)|"
    r"(?:after|apres) (\w+) (?:years?|ans?|annees?)\b"
)
_NUMBER_WORDS = (
    "one|a|une? two|deux three|trois four|quatre five|cinq six seven|sept eight|huit nine|neuf "
    "ten|dix eleven|onze twelve|douze thirteen|treize fourteen|quatorze fifteen|quinze"
).split()


def as_label(item: object) -> Label:
    """A whole number as an int, a date as ISO text, anything else as its text."""
    if type(item) is int:
        return item
    if isinstance(item, (int, float, np.integer, np.floating)):
        return int(item) if float(item).is_integer() else float(item)
    return str(item).removesuffix(" 00:00:00").strip()


def words(label: object) -> str:
    """A text in lower case, with no accents and with spaces for underscores; "" for a non-text."""
    return fold(label.replace("_", " ")) if isinstance(label, str) else ""


def is_total(label: object) -> bool:
    """Whether the label mentions a total, as "Total", "Sous-total" and "Grand total" do."""
    return isinstance(label, str) and TOTAL.search(words(label)) is not None


def is_bare_total(label: object) -> bool:
    """Whether the label says "total" and nothing else, where a row may be named "Total loss"."""
    return TOTAL.fullmatch(words(label)) is not None


def is_all_origins(label: object) -> bool:
    """Whether a label among the origins is that of their total, as "All years" is."""
    return _ALL_ORIGINS.fullmatch(words(label)) is not None


def is_prior(label: object) -> bool:
    """Whether the label gathers the older origins, as "Prior" and "2010 et ant." do."""
    return isinstance(label, str) and PRIOR.search(words(label)) is not None


def names_origin(heading: object) -> bool:
    """Whether the heading stands over origins, as "Accident year" and "Survenance" do."""
    return ORIGIN.search(words(heading)) is not None


def names_underwriting(headings: object) -> bool:
    """Whether they speak of underwriting periods, and nowhere of accident periods."""
    text = words(headings)
    said = re.search(
        r"underwriting ?(?:year|quarter|period)|souscription|policy ?year|year of account|"
        r"\b(?:uy|uwy|yoa|uw ?year|u/w)(?![a-z])",
        text,
    )
    return said is not None and not re.search(r"accident ?(?:year|quarter)|survenance", text)


def names_age(heading: object) -> bool:
    """Whether the heading stands over ages or valuations, as "Lag" and "Inventaire" do."""
    return AGE.search(words(heading)) is not None


def stands_beside(heading: object) -> bool:
    """Whether the heading is of a column that is no age, as "Premium" and "Ultimate" are."""
    return BESIDE.search(words(heading)) is not None


def names_tail(heading: object) -> bool:
    return TAIL.search(words(heading)) is not None


def names_volume(heading: object) -> bool:
    """Whether the heading stands over premiums or exposures."""
    return VOLUME.search(words(heading)) is not None


def names_row_numbers(heading: object) -> bool:
    """Whether the heading is blank, or is one that programs give to their row numbers."""
    return ROW_NUMBERS.fullmatch(words(heading)) is not None


def years_later(labels: Sequence[object]) -> list[int]:
    """The lags of the first labels, if they run "At end of year", "One year later" and so on."""
    lags = [lag_in_words(label) for label in labels]
    if lags[1:2] == [1] and lags[0] is None and not names_volume(labels[0]):
        lags[0] = 0
    run = [lag for lag in takewhile(lambda lag: lag is not None, lags) if lag is not None]
    return run if len(run) > 1 and run == list(range(run[0], run[0] + len(run))) else []


def lag_in_words(label: object) -> int | None:
    """2 for "Two years later" or "Deux ans après"."""
    found = _YEARS_LATER.search(words(label))
    if not found:
        return None
    number = found[1] or found[2]
    if number.isdecimal():
        return int(number)
    return next((k for k, word in enumerate(_NUMBER_WORDS, 1) if re.fullmatch(word, number)), None)
