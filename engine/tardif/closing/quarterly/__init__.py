"""The closing at any month-end, on paid and incurred amounts, under a table of judgement."""
