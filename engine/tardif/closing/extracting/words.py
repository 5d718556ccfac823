"""The headings of a closing's data and of its ledger, in English and French.

They are in the engine, as those of `triangles/labels.py` are, since a DataFrame needs them too.
Patterns apply to a heading as `reduced` gives it: "Date d'arrêté" is "date arrete". Every word of
an amount's heading must be understood, since "paid" and "paid excl. large" are not one amount.
"""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from tardif.closing.extract import COUNTS
from tardif.text import fold


class Kind(Enum):
    """What a heading says of its amounts."""

    UNSAID = auto()
    #: A total to date, or a balance.
    TO_DATE = auto()
    #: What moved since the valuation before.
    MOVEMENT = auto()
    #: What moved since the year began.
    IN_YEAR = auto()


class Measure(NamedTuple):
    #: One of `MEASURES`, or an amount's name after "net_".
    name: str
    kind: Kind = Kind.UNSAID
    heading: str = ""
    is_written: bool = False

    @property
    def base(self) -> str:
        """Its name without "ceded_" or "net_"."""
        return base_of(self.name)

    @property
    def moves(self) -> bool:
        return self.kind in (Kind.MOVEMENT, Kind.IN_YEAR)


class Role(Enum):
    """What a column that holds no measure is for."""

    SEGMENT = auto()
    #: What may split the segments further.
    ENTITY = auto()
    ORIGIN = auto()
    #: "Year" alone: the origin, unless another column is.
    YEAR = auto()
    VALUATION = auto()
    AGE = auto()
    EVENT = auto()
    MEASURE = auto()
    #: "Type" and its like: the measure, if it holds the names of measures.
    TYPE = auto()
    AMOUNT = auto()
    CURRENCY = auto()
    UNIT = auto()
    #: What changes no figure, even if it holds numbers.
    ASIDE = auto()


_SMALL_WORDS = frozenset("de du d des la le les l of the en in to".split())
_SYMBOLS = {"€": " eur ", "$": " usd ", "£": " gbp ", "&": " and ", "+": " and ", "#": " number "}
_CURRENCY = re.compile(r"([km])?(eur|usd|gbp|chf|cad|mad|dh|dzd|tnd|xof|xaf|fcfa)(?:os?|s)?")
_SCALES = {
    **dict.fromkeys(("k", "000", "000s", "thousand", "thousands", "milliers"), 1e3),
    **dict.fromkeys(("m", "mn", "million", "millions"), 1e6),
}

_PERIOD = (
    "(?:half year|semestre|year|yr|annee|exercice|quarter|qtr|trimestre|month|mois|period|periode)"
)
_WHEN = f"(?:date|dt|{_PERIOD})"
_NAME = "(?:name|nom|libelle|label|code|id)"
_ROLES = {
    Role.SEGMENT: (
        f"(?:{_NAME} )?(?:(?:reserving )?(?:segment|class|line)(?: business)?|lob|branche?"
        f"|garantie|cover(?:age)?|categorie|ligne activite|portfolio|portefeuille|book)"
        f"(?: {_NAME})?"
    ),
    Role.ENTITY: (
        f"(?:{_NAME} )?(?:(?:legal )?entity|entite|company|compagnie|societe|business unit|country"
        f"|pays|region|product|produit|(?:sub|sous) ?(?:segment|line|class|branche|portfolio"
        f"|portefeuille|categorie))(?: {_NAME})?"
    ),
    Role.ORIGIN: (
        f"(?:{_WHEN} )?(?:origine?|accident|acc|survenance|surv|occurr?ence|underwriting|uw|u w"
        f"|souscription|cohorte?)(?: ?{_WHEN})?|(?:loss|policy) {_PERIOD}|year (?:loss|account)"
        "|ay|aq|uy|uwy|yoa"
    ),
    Role.YEAR: f"{_PERIOD}",
    Role.VALUATION: (
        f"(?:{_WHEN} )?(?:e?valuation|val|eval|valued(?: at)?|as ?(?:at|of)|as|snapshot|inventaire"
        f"|arrete|situation|vision|vue|observation|cloture|calendar|calendaire|comptable"
        f"|accounting)(?: au| comptable)?(?: ?{_WHEN})?|{_PERIOD} end(?:ing)?(?: date)?|date"
        f"|(?:closing|reporting|balance(?: sheet)?) {_WHEN}|(?:payment|transaction) {_PERIOD}"
        f"|{_PERIOD} (?:paiement|reglement)|(?:date )?fin {_PERIOD}"
    ),
    Role.AGE: (
        f"(?:{_PERIOD}s? )?(?:age|dev|development|developpement|lag|dy|recul|delai|maturity"
        f"|maturite)(?: lag| age)?(?: {_PERIOD}s?)?|months"
    ),
    Role.EVENT: (
        f"(?:{_NAME} )?(?:events?|evenements?|catastrophe|large(?: claims?| loss(?:es)?)?"
        f"|(?:sinistres? )?graves?)(?: {_NAME}| flag)?"
    ),
    Role.MEASURE: "measures?|mesures?|metric|indicateur|indicator",
    Role.TYPE: "(?:amount |data )?type(?: montant)?|item|variable|basis|poste|nature|triangle|kpi",
    Role.AMOUNT: (
        "(?:(?:cumulative|incremental|ledger) )?(?:amounts?|values?|montants?|valeurs?)"
        "(?: cumules?| comptable)?|balance|solde|ledger|total|cumulative|cumul|loss(?:es)?|claims"
    ),
    Role.CURRENCY: "(?:code |reporting )?(?:currency|ccy|curr?|devises?|monnaie)(?: code| iso)?",
    Role.UNIT: "units?|unites?|scale|echelle",
    Role.ASIDE: (
        r"unnamed \d+|index|level \d|id|n|no|row(?: id| number)?|comments?|commentaires?|notes?"
        r"|remarks?|remarques?|observations|source|account(?: number| no)?|(?:n |numero )?compte"
        "|(?:date )?(?:extract(?:ion|ed)?|load(?:ed)?|run|export|chargement|maj|updated?)"
        "(?: date| at| on)?|ibn[ey]?r|tardifs|(?:charge )?(?:ultimates?|ultime|finale)"
        "|(?:loss )?ratio|s p|exposure|exposition|policies|(?:nombre|nb) (?:contrats|polices)"
        "|open (?:claims? )?counts?|(?:nombre|nb) (?:sinistres )?(?:ouverts|cours)"
    ),
}

#: These are taken out of an amount's heading in turn. What is left must be one of `_BASES`.
_KINDS = (
    (Kind.IN_YEAR, r"[cf]?ytd|year date|year|annee|exercice|annual|annuel(?:le)?s?|yearly"),
    (
        Kind.MOVEMENT,
        r"(?:non|not|de|un) cumul\w*|decumul\w*|increment\w*|incr|inc|movements?|mouvements?|mvts?"
        r"|changes?|variations?|var|delta|flux|(?<!end )(?<!fin )(?:during |for |per |dans |sur )?"
        r"(?:period|periode|quarter|qtr|trimestre|month|mois)(?! end)|quarterly|monthly"
        r"|trimestriel(?:le)?s?|mensuel(?:le)?s?",
    ),
    (Kind.TO_DATE, r"cumul\w*|cum|itd|(?:a )?date|a ce jour|balance|solde|stock"),
)
_AT_THE_END = (
    f"(?:at |a )?(?:(?:end|fin) {_PERIOD}|{_PERIOD} end)|(?:a )?cloture$|closing|ending|end|fin"
)
_GROSS = "(?<= )(?:gross|brute?s?) (?:reinsurance|reassurance|recoveries|recours)|gross|brute?s?"
_CEDED = "ceded|cedee?s?|cessions?|reinsurers?(?: s)? share|part reassureurs?|ri|reinsurance"
_NET = "(?:net|nets|nettes?)(?: (?:reinsurance|reassurance))?"
_WRITTEN = "written|emises?|souscrites?"
_FILLERS = "claims?|sinistres?|amounts?|montants?|mt|total|totale|sum|somme"
_NUMBER = "(?:counts?|number|nombre|nbr?e?|no|num|n)"
_PAID = "(?:paid|payments?|payee?s?|paiements?|reglee?s?|reglements?)"
_LOSS = "(?:loss(?:es)?|indemnity|principal)"
_RECOVERY = "(?:recover(?:y|ies)|recours|salvage|subrogation|sauvetages?)"
_FEES = "(?:(?:allocated )?(?:loss adjustment )?expenses?|alae|fees|frais|honoraires)"
_REPORTED = "(?:reported|notified|declares?|declarations)"
_CLOSED = "(?:closed|settled|clos|clotures|fermes|termines)"
_BY_FILE = "(?:dossiers?(?: (?:par |a )?dossier)?|dd)"
_BASES = {
    "paid": f"(?:{_LOSS} )?{_PAID}(?: {_LOSS})?|indemnites(?: {_PAID})?",
    "case": (
        f"(?:case )?(?:outstanding|os|o s)(?: case)?(?: {_LOSS})?(?: reserves?)?"
        f"|case(?: {_LOSS})?(?: reserves?| estimates?)?|reserves?|rbns|oslr"
        f"|(?:provisions?|reserves?|p?sap) {_BY_FILE}|provisions?|sap|dd|dossier (?:par|a) dossier"
    ),
    "incurred": (
        f"(?:case |reported )?incurred(?: {_LOSS})?|reported loss(?:es)?"
        f"|charges?(?: {_BY_FILE})?|encourus?"
    ),
    "premium": "(?:earned )?(?:premiums?|prem)(?: earned)?|(?:primes?|cotisations?)(?: acquises?)?",
    "recoveries": (
        f"(?:{_PAID} |received )?{_RECOVERY}(?: (?:and |et )?{_RECOVERY})?"
        "(?: received| encaisses?| recus?)?"
    ),
    "expenses": f"(?:{_PAID} )?{_FEES}(?: {_PAID})?",
    "reported_count": (
        f"(?:{_REPORTED} )?{_NUMBER}(?: dossiers)?(?: {_REPORTED})?(?<!^n)(?<!^no)(?<!^num)"
    ),
    "closed_count": f"{_CLOSED} {_NUMBER}|{_NUMBER}(?: dossiers)? {_CLOSED}",
}
_SHORT_NAMES = {"gep": "premium", "gwp": "written premium", "nep": "net premium"}


@lru_cache(maxsize=1024)
def _tokens(heading: str) -> tuple[str, ...]:
    text = re.sub(r"\bd ?/ ?d\b", "dd", heading.replace("LoB", "lob"), flags=re.IGNORECASE)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|[°º]", " ", text)
    for symbol, word in _SYMBOLS.items():
        text = text.replace(symbol, word)
    return tuple(re.findall(r"[^\W_]+", fold(text)))


def reduced(heading: object) -> str:
    """Its words in lower case, without accents, punctuation, small words or a unit of money."""
    said = _tokens(heading) if isinstance(heading, str) else ()
    small = _SMALL_WORDS | _SCALES.keys()
    return " ".join(word for word in said if word not in small and not _CURRENCY.fullmatch(word))


def money_in(text: object) -> tuple[float | None, str | None]:
    """The scale and the currency that a text states: 1,000 and "EUR" for "Paid (k€)"."""
    scale, currency = None, None
    for word in _tokens(str(text)):
        if found := _CURRENCY.fullmatch(word):
            scale, currency = _SCALES.get(found[1], scale or 1.0), found[2].upper()
        scale = _SCALES.get(word, scale)
    return scale, currency


@lru_cache(maxsize=1024)
def role_of(heading: object) -> Role | None:
    """A remark in brackets makes no difference to a key."""
    if not isinstance(heading, str):
        return None
    if heading == "#":
        return Role.ASIDE
    for text in (reduced(heading), reduced(re.split(r"[\n(\[]", heading)[0])):
        for role, pattern in _ROLES.items():
            if re.fullmatch(pattern, text):
                return role
    return None


@lru_cache(maxsize=1024)
def measure_of(heading: object) -> Measure | None:
    text = reduced(heading)
    if role_of(heading) is not None or text in ("total reserve", "total reserves", "claim number"):
        return None
    text = _SHORT_NAMES.get(text, text)
    text, at_the_end = _without(_AT_THE_END, text)
    kinds = []
    for kind, pattern in _KINDS:
        text, is_said = _without(pattern, text)
        if is_said:
            kinds.append(kind)
    if re.search(f"{_PAID}.* {_NET} (?:{_RECOVERY}|{_FEES})", text):
        return None
    text, is_gross = _without(_GROSS, text)
    text, is_net = _without(_NET, text)
    says_reinsurance = re.search(r"\b(?:ri|reinsurance)\b", text)
    text, is_ceded = _without(_CEDED, text)
    text, is_written = _without(_WRITTEN, text)
    text, _ = _without(_FILLERS, text)

    base = next((name for name, pattern in _BASES.items() if re.fullmatch(pattern, text)), None)
    if base is None or is_gross + is_net + is_ceded > 1 or (is_written and base != "premium"):
        return None
    if (base in COUNTS and (is_net or is_ceded)) or (base == "recoveries" and says_reinsurance):
        return None
    if base == "premium" and re.search(r"\b(?:annual|annuel|yearly)", reduced(heading)):
        kinds = kinds[1:]  # the premium of a whole origin
    kind = kinds[0] if kinds else Kind.TO_DATE if at_the_end else Kind.UNSAID
    prefix = "ceded_" if is_ceded else "net_" if is_net else ""
    return Measure(prefix + base, kind, str(heading), is_written)


def _without(pattern: str, text: str) -> tuple[str, bool]:
    rest, count = re.subn(rf"\b(?:{pattern})\b", " ", text)
    return " ".join(rest.split()), count > 0


def base_of(name: str) -> str:
    return name.removeprefix("ceded_").removeprefix("net_")


def is_bare_reported(heading: object) -> bool:
    """Whether it says "reported" and no more, which is an amount to some and a count to others."""
    text, _ = _without(r"claims?|sinistres?|cumul\w*|cum|total|gross", reduced(heading))
    return re.fullmatch(_REPORTED, text) is not None


def months_in(heading: object) -> int | None:
    """The months in the unit that a heading of ages names, as 3 for "Development quarter"."""
    units = {1: "months?|mois|mths?", 3: "quarters?|qtrs?|trimestres?", 12: "years?|annees?|ans?"}
    text = reduced(re.sub(r"\d+", " ", str(heading)))
    return next((n for n, unit in units.items() if re.search(rf"\b(?:{unit})\b", text)), None)


def not_understood(heading: object, where: str = "the heading") -> str:
    """The refusal of a name that is no measure."""
    if is_bare_reported(heading):
        return (
            f"{where} '{heading}' can be an amount or a number of claims. Write incurred or "
            "reported_count."
        )
    return (
        f"{where} '{heading}' is not understood. Remove it, or write one of paid, case, incurred, "
        "premium, recoveries, expenses, reported_count and closed_count, with ceded_ or net_ "
        "before an amount where it applies."
    )
