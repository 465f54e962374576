"""The rows that close a table with a total, a mean, a minimum or a maximum of the rows above.

A label alone proves nothing, since a plan may be called "Max". So the numbers have to agree.
"""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from paretobench.core.tables.cells import is_missing
from paretobench.core.tables.decimals import BAD, MISSING, Numbers
from paretobench.core.tables.objectives import Picked
from paretobench.errors import InputError
from paretobench.primitives.types import Array, Floats

MOST_ROWS = 12


def _words(text: str) -> list[str]:
    """Without case and accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(
        r"[^\W\d_]+", "".join(c for c in letters if unicodedata.category(c)[0] != "M")
    )


_TOTALS = frozenset(
    _words(
        """total totals subtotal sum mean average avg summe gesamt gesamtsumme gesamtergebnis
        insgesamt mittelwert durchschnitt somme totaux moyenne totale somma suma soma promedio
        totaal som gemiddelde summa totalt medelvärde gennemsnit gjennomsnitt yhteensä keskiarvo
        razem ogółem średnia celkem součet průměr spolu összesen összeg átlag toplam ortalama ukupno
        skupaj kokku jumlah итого всего сумма среднее разом всього сума середнє общо σύνολο άθροισμα
        合计 合計 总计 總計 总和 總和 小计 小計 総計 求和 平均 平均值 平均値
        합계 총계 평균 المجموع مجموع الإجمالي
        المتوسط סכום ממוצע รวม ผลรวม ค่าเฉลี่ย कुल औसत"""
    )
)
"""Words that no one would call a choice by."""
_SUMMARIES = _TOTALS | frozenset(
    _words(
        """all overall result ergebnis résultat resultado mittel schnitt media medie medio medel
        snitt rata tổng bình nhất min max mín máx mini maxi minimum maximum minima maxima minimo
        maximo massimo minimi maksimi minim maxim maks maksimum minimal maximal maksimal minimalwert
        maximalwert kleinster größter lowest highest least best worst smallest largest ideal nadir
        küçük büyük düşük yüksek мин макс минимум максимум мін мінімум μέσος ελάχιστο μέγιστο
        最小 最大 最小值 最大值 最小値 最大値 최소 최대
        최소값 최대값 최솟값 최댓값 الأدنى الأقصى מינימום מקסימום
        ต่ำสุด สูงสุด न्यूनतम अधिकतम"""
    )
)
_OTHER_STATISTICS = frozenset(
    _words(
        """count n std sd stdev stddev deviation var variance median range anzahl stabw
        standardabweichung médiane écart mediana desviación desvio
        медиана 中位数 中央値 标准差 標準偏差"""
    )
)
"""They may stand among the others, and are not checked."""
_FUNCTIONS: dict[str, Callable[[Floats], Any]] = {
    "total": np.sum,
    "minimum": np.min,
    "maximum": np.max,
    "mean": np.mean,
    "median": np.median,
}


def _agreeing(column: Numbers, values: Floats, row: int, end: int, rounded: bool) -> set[str]:
    """The functions of the rows before `end` that give this row's value. All, if it has none."""
    above, value = values[:end], values[row]
    if np.isnan(value):
        return set(_FUNCTIONS)
    above = above[~np.isnan(above)] if np.isnan(above).any() else above
    last_digit = 10.0 ** min(0, int(column.exponents[row]))
    slack = 1e-9 * abs(value) + (0.5001 * last_digit if rounded else 0)
    with np.errstate(all="ignore"):
        return {
            name
            for name, function in _FUNCTIONS.items()
            if len(above)
            and (rounded or name != "median")
            and abs(function(above) - value) <= slack
        }


def _labels(picked: Picked, row: int) -> list[str]:
    table = picked.table
    others = [column for c, column in enumerate(table.columns) if c not in picked.columns]
    cells = [column.cell(row) for column in (table.labels, *others) if column]
    return [cell for cell in cells if not is_missing(cell)]


def _called(labels: list[str], vocabulary: frozenset[str]) -> bool:
    return any(word in vocabulary for label in labels for word in _words(label))


def _is_total(label: str) -> bool:
    return " ".join(_words(label)).removeprefix("grand ") in _TOTALS and not re.search(r"\d", label)


def _is_statistic(labels: list[str]) -> bool:
    return _called(labels, _OTHER_STATISTICS) or any(re.fullmatch(r"\d+%", x) for x in labels)


def may_close_with_totals(picked: Picked) -> bool:
    """A quick test on the last row's labels, before any number is looked at."""
    labels = _labels(picked, picked.table.size - 1) if picked.table.size else []
    return _called(labels, _SUMMARIES) or _is_statistic(labels)


def rows_before_totals(picked: Picked, columns: Sequence[Numbers], rows: Array) -> int:
    """How many of `rows`, whose numbers are `columns`, come before the closing totals.

    What is skipped, or is kept in spite of a doubt, goes into the table's notes.
    """
    table, size = picked.table, len(rows)
    labels = {at: _labels(picked, rows[at]) for at in range(max(0, size - MOST_ROWS), size)}
    first = size
    while first > 1 and (
        _called(labels.get(first - 1, []), _SUMMARIES) or _is_statistic(labels.get(first - 1, []))
    ):
        first -= 1
    values = [column.floats() for column in columns] if first < size else []
    for end in range(first, size):
        checked = [at for at in range(end, size) if not _is_statistic(labels[at])]
        if checked and all(
            _agreeing(column, floats, at, end, rounded=True)
            for at in checked
            for column, floats in zip(columns, values, strict=True)
        ):
            table.notes += [
                f"{table.place(rows[at])}: {labels[at][0][:40]!r} sums up the rows above, "
                "and is not a point"
                for at in range(end, size)
            ]
            return end
    for at in range(first, size):
        if named := [label for label in labels[at] if _is_total(label)]:
            raise InputError(
                f"{table.place(rows[at])} looks like a total, not a point, but {named[0][:40]!r} "
                "does not agree with the rows above; delete or rename it"
            )
        if any(len(_words(label)) == 1 and _called([label], _SUMMARIES) for label in labels[at]):
            table.notes.append(
                f"{table.place(rows[at])}: {labels[at][0][:40]!r} is read as a point, since its "
                "numbers do not sum up the rows above"
            )
    return size if first < size else _without_a_word(picked, columns, rows, labels)


def _without_a_word(
    picked: Picked, columns: Sequence[Numbers], rows: Array, labels: dict[int, list[str]]
) -> int:
    """A last row that only its numbers give away is skipped if it alone lacks a label."""
    last = len(rows) - 1
    functions = set(_FUNCTIONS) if last >= 2 else set()
    for column in columns:
        if functions:
            functions &= _agreeing(column, column.floats(), last, last, rounded=False)
    unfilled = any(column.exponents[last] in (MISSING, BAD) for column in columns if functions)
    if len(functions) != 1 or unfilled:  # equal rows agree with several
        return len(rows)
    place, (function,) = picked.table.place(rows[last]), functions
    if not labels[last] and all(labels[at] for at in labels if at < last):
        picked.table.notes.append(f"{place} is the {function} of the rows above, not a point")
        return last
    picked.table.notes.append(
        f"{place} equals the {function} of the rows above. It is read as a point; "
        "delete it if it is none"
    )
    return len(rows)
