"""Rows that do not add up: other currencies, void payments, reserves and totals of one year."""

import pytest

from support import notes, refusal, table


def ledger(headings, *ends):
    lines = [f"Ref;Loss date;Paid date;{headings}"]
    lines += [f"{k};2021-01-20;2022-03-20;{end}" for k, end in enumerate(ends)]
    return [line.split(";") for line in lines]


def kept(listing, options=None):
    found = table("LISTING_TABLE", listing, 2022, None, options)
    return dict(zip(found["item"], found["amount"], strict=True))["kept"]


def said(listing, options=None):
    return notes("LISTING_TABLE", listing, 2022, None, options)


@pytest.mark.parametrize("heading", ["Currency", "Code devise", "Monnaie de règlement", "CCY"])
def test_several_currencies_are_refused(heading, either_way):
    listing = ledger(f"Paid;{heading}", "1;EUR", "2;EUR", "4;CHF")
    for _ in range(2):
        assert "several currencies: CHF, EUR" in refusal("LISTING_TABLE", listing, 2022)
    assert kept(listing, "columns=currency:") == 7


def test_one_currency_may_be_spelt_in_several_ways(either_way):
    listing = ledger("Paid;Devise", "1;EUR", "2;", "4;€", "8;eur ", "0;USD")
    assert kept(listing) == 15
    assert "Warning" not in said(listing)


@pytest.mark.parametrize(
    "headings", ["Paid (EUR);Ccy", "Montant €;Devise", "Paid;Devise d'origine"]
)
def test_amounts_that_may_be_converted_are_doubted(headings):
    listing = ledger(headings, "1;EUR", "2;CHF")
    assert kept(listing) == 3
    assert "several currencies" in said(listing)


def test_a_segment_may_have_its_own_currency(either_way):
    listing = ledger("Paid;Segment;Currency", "1;Paris;EUR", "2;Bern;CHF")
    assert "mixes them" in said(listing)
    assert kept(listing, "segment=Bern") == 2
    assert "Warning" not in said(listing, "segment=Bern")


@pytest.mark.parametrize(
    ("heading", "good", "void"),
    [
        ("Payment status", "Issued", "VOID"),
        ("État du règlement", "Émis", "Annulé"),
        ("Cancelled", "N", "Y"),
    ],
)
def test_void_payments_are_doubted_unless_they_reverse(heading, good, void, either_way):
    assert f"marked {void} are" in said(ledger(f"Paid;{heading}", f"5;{good}", f"3;{void}"))
    assert "Warning" not in said(ledger(f"Paid;{heading}", f"5;{good}", f"-5;{void}"))


@pytest.mark.parametrize(
    ("heading", "payment", "other"), [("Description", "Payment", "Reserve"), ("Type", "P", "R")]
)
def test_rows_that_may_be_reserves_are_doubted(heading, payment, other):
    listing = ledger(f"Paid;{heading}", f"5;{payment}", f"30;{other}")
    assert "may be none" in said(listing)
    assert kept(listing, f"payments={payment}") == 5


@pytest.mark.parametrize(
    ("heading", "first", "second", "total"),
    [
        ("Description", "Roof", "Payment", 35),
        ("Type", "M", "C", 35),
        ("Code mvt", "REG", "PROV", 5),
    ],
)
def test_plain_types_raise_no_doubt(heading, first, second, total):
    listing = ledger(f"Paid;{heading}", f"5;{first}", f"30;{second}")
    assert kept(listing) == total
    assert "Warning" not in said(listing)


def totals(date, heading):
    return [
        ["Ref", "Loss date", date, heading],
        ["7", "2021-01-20", "2021-06-30", 10],
        ["7", "2021-01-20", "2021-12-31", 25],
        ["7", "2021-01-20", "2022-12-31", 40],
    ]


@pytest.mark.parametrize("date", ["Paid date", "Valuation date"])
@pytest.mark.parametrize("heading", ["PaidYTD", "Paid year-to-date", "Cumul réglé de l'exercice"])
def test_totals_of_one_year_are_not_those_of_a_claim(date, heading):
    listing, named = totals(date, heading), f"columns=paid:{heading}"
    for options in (named, f"{named}; running=paid"):
        assert "start again each year" in refusal("LISTING_TABLE", listing, 2022, None, options)
    assert kept(listing[:3], f"{named}; running=paid") == 25
    assert kept([listing[0], *listing[2:]], f"{named}; running=none") == 65
    assert "earlier years may be missing" in said([listing[0], listing[3]], named)


def test_a_total_at_the_end_of_a_year_is_since_the_accident():
    listing = totals("Paid date", "Cumul fin d'exercice")
    assert kept(listing, "columns=paid:Cumul fin d'exercice; running=paid") == 40


def test_currencies_outside_the_segment_or_the_dates_do_not_count(either_way):
    listing = ledger("Paid;Segment;Currency", "1;A;EUR", "2;B;EUR", "4;B;CHF", "8;A;USD")
    listing[-1][2] = "2023-01-05"
    assert kept(listing, "segment=A") == 1
    assert "CHF, EUR." in refusal("LISTING_TABLE", listing, 2022, None, "segment=B")
    assert "EUR, USD." in refusal("LISTING_TABLE", listing, 2023, None, "segment=A")
