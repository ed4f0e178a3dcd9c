"""Splitting a system into blocks that share no column."""

from collections.abc import Container, Sequence

from symineq._linalg.rows import Row


def components(rows: Sequence[Row], linking: Container[int] | None = None) -> list[list[int]]:
    """Row indices, grouped so that no `linking` column (default: no column) is in two groups."""
    leader = list(range(len(rows)))

    def find(index: int) -> int:
        while leader[index] != index:
            leader[index] = index = leader[leader[index]]
        return index

    first_user: dict[int, int] = {}
    for index, row in enumerate(rows):
        for column, _ in row.terms:
            if linking is None or column in linking:
                other = first_user.setdefault(column, index)
                if leader[other] != leader[index]:
                    leader[find(index)] = find(other)
    groups: dict[int, list[int]] = {}
    for index in range(len(rows)):
        groups.setdefault(find(index), []).append(index)
    return list(groups.values())
