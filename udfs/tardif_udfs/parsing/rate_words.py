"""The headings of rate changes and of yearly amounts, reduced as for `vocabulary.py`."""

from tardif_udfs.parsing.vocabulary import spelt

EFFECTIVE_DATE = spelt(
    "(?:effective|effet|application|start|debut)(?: date| on| from)?|from|a partir"
    "|date (?:effet|application|effective|debut|change|changement|revision|entree vigueur)"
    "|(?:rate )?change date|prise effet",
    "year|annee|exercice|month|mois|period|periode|quarter|trimestre",
)
_CHANGE = (
    "(?:changes?|increases?|variations?|evolutions?|hausses?|revalorisations?|majorations?"
    "|augmentations?|revisions?|changements?)"
)
RATE_CHANGE = spelt(
    f"(?:(?:average|rate|price|tariff|taux) )*{_CHANGE}"
    "(?: (?:rates?|tarifs?|tarifaires?|prix|taux|moyenne))*",
    "rate|taux",
)
COMMENT = spelt("comments?|commentaires?|notes?|remarks?|remarques?|why|reason|motif|source")
#: Over amounts that are by origin, and so add up to one closing's.
BY_ORIGIN = spelt(
    stems=r"origin|accident|survenance|souscription|underwriting|segment|branche|\b(?:ay|uy|uwy)\b"
)
#: Over balances of successive closings, which do not add up.
BY_CLOSING = spelt(stems=r"calend|valuation|inventaire|arrete|comptable|closing|cloture|\bdate\b")
