"""Joins the blocks of a ThermoML document that describe the same points.

The archive gives each property a block of its own: of an isobar, T at each (p, x) in one, and y at
each (p, x) in another.
"""

import collections
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from orthobar._reading.thermoml_items import Item


class Block(NamedTuple):
    """The items of a PureOrMixtureData element, or of several that are joined."""

    label: str
    phases: frozenset[str]
    items: list[Item]

    @property
    def is_coexisting(self) -> bool:
        return {"liquid", "gas"} <= self.phases

    def given(self) -> list[Item]:
        """The variables and constraints, in an order that blocks have in common."""
        return sorted((each for each in self.items if not each.measured), key=lambda e: e.identity)

    def properties(self) -> list[Item]:
        return [each for each in self.items if each.measured]


def joined(blocks: Iterable[Block]) -> list[Block]:
    """Blocks of two phases that give different properties at the same variables become one."""
    groups = collections.defaultdict(list)
    for index, block in enumerate(blocks):
        variables = tuple(each.identity for each in block.given())
        groups[(block.phases, variables) if block.is_coexisting and variables else index].append(
            block
        )
    found = []
    for group in groups.values():
        properties = {tuple(map(_property, block.properties())) for block in group}
        found += [_join(group)] if len(properties) > 1 else group
    return found


def _property(item: Item) -> tuple[str, ...]:
    return *item.identity, item.kind, item.phase


def _join(blocks: Sequence[Block]) -> Block:
    """A row for each state. The k-th repeat of a state goes with the k-th in the other blocks."""
    rows: dict[tuple[Any, int], int] = {}
    repeats = collections.Counter[Any]()
    cells: dict[tuple[str, ...], tuple[Item, dict[int, float]]] = {}
    for block in blocks:
        states = list(zip(*(each.values.tolist() for each in block.given()), strict=True))
        for item in block.properties():
            key = _property(item)
            _, column = cells.setdefault(key, (item, {}))
            for state, value in zip(states, item.values.tolist(), strict=True):
                repeats[key, state] += 1
                column[rows.setdefault((state, repeats[key, state]), len(rows))] = value
    items = [
        each._replace(values=np.array([state[k] for state, _ in rows]))
        for k, each in enumerate(blocks[0].given())
    ]
    for item, column in cells.values():
        values = np.array([column.get(row, np.nan) for row in range(len(rows))])
        items.append(item._replace(values=values))
    label = "blocks " + ", ".join(block.label.removeprefix("block ") for block in blocks)
    return Block(f"{label:.60}", blocks[0].phases, items)
