"""What people and spreadsheets call a row that sums up others, and which rows are called so."""

import functools
import re
import string
from collections.abc import Iterator
from typing import NamedTuple

from paretobench.tables.table import CELL_END, Column, TextColumn

_WORDS = {
    "total": """total totals subtotal sum summe gesamt gesamtsumme gesamtergebnis insgesamt somme
        totaux totale somma suma soma totaal som summa totalt yhteensä razem ogółem celkem součet
        spolu összesen összeg toplam ukupno skupaj kokku jumlah tổng итог итого всего сумма разом
        всього сума общо σύνολο άθροισμα 合计 合計 总计 總計 总和 總和 小计 小計 総計 求和 합계 총계
        المجموع مجموع الإجمالي סכום รวม ผลรวม कुल""",
    "mean": """mean average avg mittel mittelwert durchschnitt moyenne media média medie medio
        promedio gemiddelde medel medelvärde gennemsnit gjennomsnitt keskiarvo średnia průměr
        priemer átlag ortalama среднее середнє 平均 平均值 平均値 평균 المتوسط ממוצע ค่าเฉลี่ย औसत""",
    "minimum": """min minimum minimo mínimo minimi minimal minimalwert lowest smallest мин минимум
        минимальное мін мінімум ελάχιστο 最小 最低 最小值 最小値 최소 최저 최소값 최솟값 الأدنى
        מינימום ต่ำสุด न्यूनतम""",
    "maximum": """max maximum maximo máximo massimo maksimi maks maksimum maximal maximalwert
        highest largest макс максимум максимальное μέγιστο 最大 最高 最大值 最大値 최대 최고 최대값
        최댓값 الأقصى מקסימום สูงสุด अधिकतम""",
    "median": "median médiane mediana mediaan медиана 中位数 中央値",
    "count": "count anzahl nombre conteggio aantal количество 计数 個数",
    "standard deviation": "std sd stdev stddev stabw standardabweichung 标准差 標準偏差",
}
_STATISTIC_OF = {word.casefold(): name for name, words in _WORDS.items() for word in words.split()}
STATISTICS = tuple(_WORDS)
MARGIN = "margin"
"""In place of a statistic: pandas calls the margin of a pivot table "All", whichever it holds."""
_TELLING_WORDS = frozenset((*_STATISTIC_OF, "all"))
_FILLERS = frozenset(("grand", "sub", "sous", "général", "general", "geral", "value", "cộng"))
_TO_SPACES = str.maketrans(dict.fromkeys(string.punctuation + "\uff1a" + CELL_END, " "))
_WITHOUT_DIGITS = _TO_SPACES | str.maketrans("", "", string.digits)
_IN_BRACKETS = re.compile(r"(?<=\S)\s*[(\[].*[)\]]")
_CELLS_AT_ONCE = 1 << 12


class SummaryName(NamedTuple):
    statistic: str
    is_whole: bool
    """False for a longer name that starts or ends with a total's, such as "North Total"."""


def _words(text: str) -> list[str]:
    return text.casefold().translate(_TO_SPACES).split()


@functools.lru_cache(4096)
def summary_name(label: str) -> SummaryName | None:
    """The statistic that a label names, if any.

    >>> summary_name("Grand Total:"), summary_name("max_pool")
    (SummaryName(statistic='total', is_whole=True), None)
    """
    if label.strip() == "All":
        return SummaryName(MARGIN, False)
    words = [word for word in _words(_IN_BRACKETS.sub("", label)) if word not in _FILLERS]
    statistics = [_STATISTIC_OF.get(word) for word in words]
    if len(words) == 1 and statistics[0]:
        return SummaryName(statistics[0], True)
    if words and "total" in (statistics[0], statistics[-1]):
        return SummaryName("total", False)
    return None


def _blocks(column: Column) -> Iterator[str]:
    if isinstance(column, TextColumn):
        yield from column.blocks
    elif column.values.dtype.kind in "OUT":
        for start in range(0, len(column.values), _CELLS_AT_ONCE):
            cells = column.values[start : start + _CELLS_AT_ONCE]
            yield CELL_END.join([cell if isinstance(cell, str) else "" for cell in cells])


def rows_named_as_summaries(column: Column) -> dict[int, SummaryName]:
    """The rows whose cell in a column is a summary's name."""
    found: dict[int, SummaryName] = {}
    start = 0
    for block in _blocks(column):
        if not _TELLING_WORDS.isdisjoint(block.casefold().translate(_WITHOUT_DIGITS).split()):
            names = enumerate(map(summary_name, block.split(CELL_END)), start)
            found |= {row: name for row, name in names if name}
        start += block.count(CELL_END) + 1
    return found
