"""The paper's procedures as plain, slow code. It imports only the data model, and exists to be compared with.

Passive: `deduction`, `positions`, `kernel`, `equalities`, `witnesses`, `derive`.
Active: `sessions`, `filling`, `blocks`, `shapes`, `substitutions`, `steps`, `matching`, `losses`, `goals`,
`verify`, `written`.
For `or`: `absurdity`, `stand_ins`. For privacy goals: `privacy/`.
For `use dh`: `powers`, `power_links`, `power_values`.
For `use xor`: `sums`, `sum_links`, `sum_values`. For rules that peel: `peels`.
"""
