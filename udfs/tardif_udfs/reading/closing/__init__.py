"""The tables of a closing: its data, its ledger and its judgement."""
