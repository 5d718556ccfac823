"""The words which show that a listing's rows may not add up. They are in lower case, unaccented."""

from tardif_udfs.parsing.vocabulary import UNITS, spelt

_CURRENCY = "(?:currency|currencies|ccy|curr?|devises?|monnaies?)"
_OF_THE_ROW = (
    "(?:code|cd|iso|name|libelle|payment|paid|transaction|txn|settlement|amount|claim|loss"
    "|paiement|reglement|operation|mouvement|montant|sinistre)"
)
CURRENCY = spelt(f"(?:{_OF_THE_ROW} )*{_CURRENCY}(?: {_OF_THE_ROW})*")
#: The amounts may well have been converted from this one.
FIRST_CURRENCY = spelt(
    f"(?:orig(?:inal)?|local|source|policy|contract) {_CURRENCY}(?: code)?",
    f"(?:code )?{_CURRENCY} (?:orig(?:ine|inale?)?|locale|source|police|contrat)",
)
#: Looked for in the words of an amount's heading.
CONVERTED = rf"[€$£¥]|\b(?:{'|'.join(sorted(UNITS))}|jpy|aud|sek|nok|dkk)\b|convert|contre.?valeur"
SAME_CURRENCY = {"€": "EUR", "EURO": "EUR", "EUROS": "EUR", "$": "USD", "US$": "USD", "£": "GBP"}

_PAYMENT = "(?:payment|pay|pmt|cheque|check|transaction|paiement|reglement|mouvement|operation)"
_STATUS = "(?:status|state|statut|etat)"
PAYMENT_STATUS = spelt(f"{_PAYMENT} ?{_STATUS}(?: code)?|(?:code )?{_STATUS} {_PAYMENT}|{_STATUS}")
#: Looked for in a cell.
VOID = r"\b(?:void|cancel|annul|stopped|reject|rejet|refus|bounced|reversed)"
#: The heading of a column of yes and no.
VOID_FLAG = spelt("(?:is |top )?(?:void(?:ed)?|cancell?ed|annulee?|annulation)(?: flag)?")

#: Free text, which may name a row's type or only mention one.
DESCRIPTION = spelt(
    f"(?:{_PAYMENT} )?(?:description|descr?|narrative|details?|label|designation|intitule|objet"
    f"|motif)(?: {_PAYMENT})?"
)
#: Payment or provision, reserve or "règlement", estimate, outstanding.
TYPE_LETTERS = frozenset("preo")

# The further columns from which a closing's data is made

_NAMED = "(?:name|nom|libelle|code|id|no|n|number|numero|ref|flag|top)"
_EVENT = "(?:events?|evenements?|catastrophes?|cat ?nat|nat ?cat|cat event|event cat)"
NAMED_EVENT = spelt(f"(?:{_NAMED} )?{_EVENT}(?: {_NAMED})?", f"cat {_NAMED}")
#: The cells of such a column that name no event.
NO_EVENT = "none|aucune?|neant|sans|na|n/a|no event|non[ -]?cat|hors evenement|attritional|[-–—]+"
UNDERWRITING = spelt(
    "(?:date )?(?:underwriting|uw|(?:policy )?inception|souscription|effet)(?: date)?"
    "|policy (?:start|effective)(?: date)?",
    "(?:underwriting|uw|policy) (?:year|quarter|month)|uy|uwy|year account"
    "|(?:annee|exercice|trimestre|mois) souscription",
)
_INCURRED = "(?:(?:total|cumulative|claims?) )?(?:incurred|charge)(?: totale?| amount)?"
_CHANGE = "(?:changes?|movements?|mouvements?|mvt|variations?|delta)"
_CASE = "(?:(?:case )?reserves?|case|outstanding|provisions?)"
INCURRED = spelt(_INCURRED, "(?:incurred|charge) (?:itd|cumulee)")
INCURRED_CHANGE = spelt(f"{_CHANGE} (?:incurred|charge)|incurred {_CHANGE}")
CASE_CHANGE = spelt(f"{_CHANGE} {_CASE}|{_CASE} {_CHANGE}")
#: Types of reserve rows that hold no case reserve.
NO_CASE_TYPES = r"incurred|\bibn[er]+\b"
#: By field, the headings of times that are counted from a start, as simulators give them.
TIMES = {
    "accident": spelt("(?:accident|occurr?ence|loss) time"),
    "report": spelt("(?:report|notification) time"),
    "close": spelt("(?:close|closing|settlement) time"),
    "payment": spelt("(?:(?:payment|transaction|txn) )?time"),
}
